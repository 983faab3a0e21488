/**
 * Sums terms over the particles into fields of the grid. Each chunk of particles adds to a table of
 * its own, and these are added in order, so no sum depends on the number of threads or processes.
 */
import { RunError, type Parcel } from '@lapse/core';
import { intersect, reduceFields, RESULT, sizeOf } from '@lapse/grids/internal';
import {
  entry,
  POSITION,
  rowWidth,
  scratch,
  span,
  tablePass,
  tableView,
  type ArrayView,
  type Assignment,
  type Batch,
  type Call,
  type Job,
  type Kernel,
  type Routine,
  type Storage,
} from '@lapse/kernels';
import {
  add,
  field,
  linear,
  multiply,
  ONE,
  splitCoefficient,
  ZERO,
  type Expr,
} from '@lapse/tensor';
import type { Range } from './division.js';
import { addImages, imagesOfGhosts, type Image } from './images.js';
import type { Population } from './population.js';
import { whileInside } from './probe.js';
import { Program, type Model, type ParticleKernel } from './program.js';
import { inverseVolumes } from './volumes.js';

const [SUMS, PART, VOLUMES] = ['sums', 'part', 'volumes'];
/** The layers that a chunk's table has to spare on each side. It is laid out anew if they run out. */
const MARGIN = 4;

/** The rows of the lattice, from `first` on, that a chunk of sorted particles can reach. */
interface Window {
  /** The process that holds the chunk. */
  readonly rank: number;
  readonly range: Range;
  readonly first: number;
  readonly storage: Storage;
}

/** Chunks are so long that their margins take little memory beside the particles. */
export const leastChunk = ({ lattice }: Model): number => 8 * MARGIN * lattice.layer;

/** For each stored component, the mean over those that the grid's symmetry makes equal to it. */
function termsOf({ domain, laws }: Model): Map<string, Expr> {
  const { scheme, options } = domain.mesh;
  const { reduce } = reduceFields(scheme.fields, options.symmetry);
  const stored = scheme.components.filter(({ name }) => laws.deposits.has(name));
  return new Map(
    stored.map(({ name }) => {
      const twins = [...laws.deposits].flatMap(([other, term]) => {
        const [sign, twin] = splitCoefficient(reduce(field(other)));
        return twin === field(name) ? [[sign, term] as const] : [];
      });
      return [name, multiply(1 / twins.length, linear(twins))];
    }),
  );
}

const flat = (storage: Storage, start = 0): ArrayView => ({
  storage,
  start,
  strides: [0, 1, 0, 0],
});

const overTable = (name: string, value: Expr): Kernel => ({
  name,
  passes: [{ assignments: [[entry(SUMS, 0), value]] }],
});

export class Deposit {
  readonly kernels: readonly Kernel[];
  /** The doubles that it takes, about. */
  readonly length: number;
  private readonly scatter: ParticleKernel;
  private readonly width: number;
  private readonly slots: readonly number[];
  private readonly own: Record<'clear' | 'add' | 'spread', Kernel>;
  private windows: Window[] = [];
  private opened?: Opened;
  /** By the address of the grid's register. */
  private readonly spreads = new Map<number, Batch[]>();

  constructor(
    private readonly model: Model,
    private readonly cellsOf: (population: Population, register: number) => Int32Array,
  ) {
    const { lattice, domain } = model;
    const terms = termsOf(model);
    const program = new Program(model);
    const assignments = [...terms.values()].map((term): Assignment => [
      program.nextScratch(),
      whileInside(program, program.lower(term)),
    ]);
    const values = assignments.map(([slot]) => slot);
    const rows = program.rowsIn(terms.size, POSITION[2]);
    const adding = tablePass({ kind: 'add', table: SUMS, rows, values });
    this.scatter = program.finish('deposit', [{ assignments }, adding]);
    this.width = rowWidth(terms.size);
    this.slots = [...terms.keys()].map((name) => domain.mesh.scheme.slotOf(name));
    this.own = {
      clear: overTable('clearing', ZERO),
      add: overTable('adding', add(entry(SUMS, 0), entry(PART, 0))),
      spread: this.spreading(),
    };
    this.kernels = [...this.scatter.kernels, ...Object.values(this.own)];
    this.length = this.scatter.length + (3 * this.width + 1) * lattice.rows;
  }

  /** To be called whenever the particles have been put in another order. */
  layOut(population: Population, register: number): void {
    const { lattice, domain } = this.model;
    const cells = this.cellsOf(population, register);
    const margin = MARGIN * lattice.layer;
    for (const { storage } of this.windows) storage.free();
    const own = population.chunks().map((range) => {
      let [least, most] = [lattice.rows, 0];
      for (let at = range[0]; at < range[1]; at++) {
        const row = cells[at] < 0 ? ~cells[at] : cells[at];
        if (row < least) least = row;
        if (row > most) most = row;
      }
      const first = Math.max(0, Math.min(least, most) - margin);
      const end = Math.min(lattice.rows, most + Math.max(...lattice.corners) + 1 + margin);
      return { rank: domain.crew.rank, range, first, end };
    });
    this.windows = domain.crew
      .gather(own)
      .flat()
      .map(({ end, ...window }) => ({
        ...window,
        storage: domain.state.engine.allocate((end - window.first) * this.width),
      }));
    population.forgetPlans();
  }

  /** Writes the fields into the state that the domain shows. */
  run(population: Population, register: number, time: number): void {
    const { state, crew } = this.model.domain;
    const plan = (): Job[] => this.scattering(population, register);
    const scatter = (): boolean =>
      crew.gather(population.run(`deposit ${register}`, plan)).every(Boolean);
    this.scatter.prepare({ t: time });
    if (!scatter()) {
      this.layOut(population, register);
      if (!scatter()) throw new RunError('a particle lies outside the table of its deposit');
    }
    this.shareWindows();
    population.run('sum', () => this.summing());
    addImages(this.open().total.values, this.open().images);
    const batches = this.spreads.get(state.current.address) ?? this.planSpread();
    this.spreads.set(state.current.address, batches);
    if (!batches.every((batch) => batch.run())) state.requireFinite(time);
  }

  private spreading(): Kernel {
    const [start, weight] = [scratch(0), scratch(1)];
    const values = this.slots.map((_, at) => scratch(2 + at));
    const row = multiply(this.width, this.model.lattice.rowAt(POSITION));
    const densities = this.slots.map((slot, at): Assignment => [
      entry(RESULT, slot),
      multiply(values[at], entry(VOLUMES, 0)),
    ]);
    return {
      name: 'densities',
      passes: [
        {
          assignments: [
            [start, row],
            [weight, ONE],
          ],
        },
        tablePass({ kind: 'read', table: SUMS, rows: [{ start, weight }], values }),
        { assignments: densities, watched: true },
      ],
    };
  }

  private open(): Opened {
    if (this.opened) return this.opened;
    const { lattice, domain } = this.model;
    const { engine } = domain.state;
    const volumes = engine.allocate(domain.points);
    volumes.values.set(inverseVolumes(lattice));
    return (this.opened = {
      clear: engine.routine(this.own.clear),
      add: engine.routine(this.own.add),
      spread: engine.routine(this.own.spread),
      total: engine.allocate(lattice.rows * this.width),
      volumes,
      images: imagesOfGhosts(lattice, this.slots),
    });
  }

  private clearing(view: ArrayView, length: number): Call {
    return { routine: this.open().clear, size: [length, 1, 1], arrays: { [SUMS]: view } };
  }

  private scattering(population: Population, register: number): Job[] {
    const own = this.windows.filter(({ rank }) => rank === this.model.domain.crew.rank);
    return own.map(({ range: [from, to], first, storage }) => {
      const arrays = { ...population.arrays(register, from), [SUMS]: tableView(storage) };
      return [
        this.clearing(flat(storage), storage.values.length),
        this.scatter.call(to - from, arrays, [0, 0, first]),
      ];
    });
  }

  private shareWindows(): void {
    const { crew } = this.model.domain;
    const tables = this.windows.map(({ rank, storage }) => ({ rank, values: storage.values }));
    const isOwn = ({ rank }: Parcel): boolean => rank === crew.rank;
    const others = span(0, crew.size - 1).filter((rank) => rank !== crew.rank);
    const outgoing = tables
      .filter(isOwn)
      .flatMap(({ values }) => others.map((rank) => ({ rank, values })));
    crew
      .post(
        outgoing,
        tables.filter((table) => !isOwn(table)),
      )
      .wait();
  }

  private summing(): Job[] {
    const { total, add: routine } = this.open();
    const parts = this.model.domain.state.engine.threads;
    const edge = (n: number): number => Math.round((n * total.values.length) / parts);
    return Array.from({ length: parts }, (_, n) => [
      this.clearing(flat(total, edge(n)), edge(n + 1) - edge(n)),
      ...this.windows.flatMap(({ first, storage }): Call[] => {
        const start = first * this.width;
        const from = Math.max(start, edge(n));
        const to = Math.min(start + storage.values.length, edge(n + 1));
        const arrays = { [SUMS]: flat(total, from), [PART]: flat(storage, from - start) };
        return to > from ? [{ routine, size: [to - from, 1, 1], arrays }] : [];
      }),
    ]);
  }

  private planSpread(): Batch[] {
    const { state, mesh } = this.model.domain;
    const { spread, total, volumes } = this.open();
    const [nx, ny] = mesh.whole.upper;
    const phases = state.phases(state.current, (tile) => {
      const box = intersect(tile, mesh.whole);
      const [i, j, k] = box.lower;
      const arrays = {
        [RESULT]: mesh.block.view(state.current, box.lower),
        [SUMS]: tableView(total),
        [VOLUMES]: {
          storage: volumes,
          start: i + nx * (j + ny * k),
          strides: [0, 1, nx, nx * ny] as const,
        },
      };
      return [{ routine: spread, size: sizeOf(box), origin: box.lower, arrays }];
    });
    return phases.map((jobs) => state.engine.batch(jobs));
  }
}

interface Opened extends Record<'clear' | 'add' | 'spread', Routine> {
  readonly total: Storage;
  readonly volumes: Storage;
  readonly images: readonly Image[];
}
