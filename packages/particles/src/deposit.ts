/**
 * Sums terms over the particles into fields of the grid. Each chunk of particles adds to a table of
 * its own. The process that holds a point adds its rows in the order of the chunks, so no sum depends
 * on the number of threads or processes.
 */
import {
  cut,
  intersect,
  pointsIn,
  reduceFields,
  RESULT,
  sizeOf,
  type Box,
} from '@lapse/grids/internal';
import {
  entry,
  POSITION,
  rowWidth,
  scratch,
  tablePass,
  tableView,
  type Assignment,
  type Call,
  type Job,
  type Kernel,
  type Routine,
  type Storage,
} from '@lapse/kernels';
import { field, linear, multiply, ONE, splitCoefficient, type Expr } from '@lapse/tensor';
import { addImages, imagesOfGhosts, type Image } from './images.js';
import { alignedParts, type Layout } from './layout.js';
import { Mail, overlapsOf, type Overlap } from './mail.js';
import type { ParticleKernel } from './particle-kernel.js';
import type { Population } from './population.js';
import { whileInside } from './probe.js';
import { Program, type Model } from './program.js';
import {
  rowIn,
  scalarsOf,
  shifted,
  TABLE_KERNELS,
  tableOn,
  TableWork,
  type Table,
} from './tables.js';
import { inverseVolumes } from './volumes.js';

const [SUMS, VOLUMES] = ['sums', 'volumes'];

/** For each stored component, the mean over those that the grid's symmetry makes equal to it. */
function termsOf({ grid, laws }: Model): Map<string, Expr> {
  const { scheme, options } = grid.mesh;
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

function spreading(slots: readonly number[]): Kernel {
  const [start, weight] = [scratch(0), scratch(1)];
  const values = slots.map((_, at) => scratch(2 + at));
  const densities = slots.map((slot, at): Assignment => [
    entry(RESULT, slot),
    multiply(values[at], entry(VOLUMES, 0)),
  ]);
  return {
    name: 'densities',
    passes: [
      {
        assignments: [
          [start, rowIn(SUMS, POSITION)],
          [weight, ONE],
        ],
      },
      tablePass({ kind: 'read', table: SUMS, rows: [{ start, weight }], values }),
      { assignments: densities, watched: true },
    ],
  };
}

interface Plan {
  /** Over the windows of this process's chunks, by their numbers. */
  readonly tables: ReadonlyMap<number, Table>;
  readonly overlaps: readonly Overlap[];
  readonly mail: Mail;
}

interface Opened {
  readonly spread: Routine;
  /** On this process's points. */
  readonly total: Table;
  readonly volumes: Storage;
  readonly images: readonly Image[];
}

export class Deposit {
  readonly kernels: readonly Kernel[];
  /** The doubles that it takes for each point, about. */
  readonly doubles: number;
  private readonly scatterer: ParticleKernel;
  private readonly spreader: Kernel;
  private readonly width: number;
  private readonly slots: readonly number[];
  private readonly work: TableWork;
  private readonly write: (time: number) => void;
  private opened?: Opened;

  constructor(private readonly model: Model) {
    const { grid } = model;
    const terms = termsOf(model);
    const program = new Program(model);
    const assignments = [...terms.values()].map((term): Assignment => [
      program.nextScratch(),
      whileInside(program, program.lower(term)),
    ]);
    const values = assignments.map(([slot]) => slot);
    const rows = program.rowsIn(SUMS, terms.size, true);
    const adding = tablePass({ kind: 'add', table: SUMS, rows, values });
    this.scatterer = program.finish('deposit', [{ assignments }, adding]);
    this.width = rowWidth(terms.size);
    this.slots = [...terms.keys()].map((name) => grid.mesh.scheme.slotOf(name));
    this.spreader = spreading(this.slots);
    this.work = new TableWork(grid);
    this.write = grid.writer((tile) => this.spreadOver(intersect(tile, grid.mesh.block.box)));
    this.kernels = [
      ...this.scatterer.kernels,
      this.spreader,
      TABLE_KERNELS.clear,
      TABLE_KERNELS.add,
    ];
    this.doubles = this.scatterer.width + 4 * this.width;
  }

  /** Fills the tables of this process's chunks. False if a particle lies beyond its window. */
  scatter(population: Population, register: number, time: number): boolean {
    const { layout } = population;
    this.scatterer.prepare(layout, { t: time });
    return population.run(`deposit ${register}`, () => this.scattering(population, register));
  }

  /** Adds up the tables, and writes the fields into the state that the domain shows. */
  spread(population: Population, time: number): void {
    const plan = this.planFor(population.layout);
    const { total, images } = this.open();
    plan.mail.exchange();
    population.run('sum', () => this.summing(plan));
    addImages(total.storage.values, images);
    this.write(time);
  }

  free(): void {
    this.opened?.total.storage.free();
    this.opened?.volumes.free();
    this.opened = undefined;
  }

  private open(): Opened {
    if (this.opened) return this.opened;
    const { lattice, grid } = this.model;
    const { engine, mesh } = grid;
    const volumes = engine.allocate(pointsIn(mesh.block.box));
    volumes.values.set(inverseVolumes(lattice));
    const total = tableOn(engine, lattice.around(mesh.block.box), this.width);
    return (this.opened = {
      spread: engine.routine(this.spreader, scalarsOf(SUMS, total)),
      total,
      volumes,
      images: imagesOfGhosts(mesh, total, this.slots),
    });
  }

  private planFor(layout: Layout): Plan {
    return layout.once(this, () => {
      const { model, width } = this;
      const { chunks, windows, own } = layout;
      const overlaps = overlapsOf(
        model,
        chunks.map(({ rank }, at) => ({ rank, box: windows[at] })),
      );
      return {
        tables: new Map(own.map(({ number }) => [number, tableOn(layout, windows[number], width)])),
        overlaps,
        mail: new Mail(model.grid.crew, layout, overlaps, { width, sender: 'holder' }),
      };
    });
  }

  private scattering(population: Population, register: number): Job[] {
    const { layout } = population;
    const { tables, mail } = this.planFor(layout);
    return layout.own.map((chunk) => {
      const table = tables.get(chunk.number) as Table;
      const written = { [SUMS]: table };
      const sent = [...mail.outgoing].filter(([{ reach }]) => reach === chunk.number);
      return [
        this.work.call('clear', table.box, table),
        ...alignedParts(chunk).map(([from, count]) =>
          this.scatterer.call(layout, chunk, {
            count,
            arrays: population.arrays(register, from),
            written,
          }),
        ),
        ...sent.map(([{ box, shift }, rows]) =>
          this.work.call('copy', box, rows, shifted(table, shift)),
        ),
      ];
    });
  }

  private summing({ tables, overlaps, mail }: Plan): Job[] {
    const { grid, lattice } = this.model;
    const { total } = this.open();
    const own = overlaps.filter(({ owner }) => owner === grid.crew.rank);
    return cut(total.box, lattice.axes.at(-1) ?? 0, grid.engine.threads).map((slab) => [
      this.work.call('clear', slab, total),
      ...own.flatMap((overlap) => {
        const box = intersect(overlap.box, slab);
        const rows =
          mail.incoming.get(overlap) ?? shifted(tables.get(overlap.reach) as Table, overlap.shift);
        return pointsIn(box) > 0 ? this.work.call('add', box, total, rows) : [];
      }),
    ]);
  }

  private spreadOver(box: Box): Call[] {
    const { mesh, current } = this.model.grid;
    const { spread, total, volumes } = this.open();
    const [nx, ny] = sizeOf(mesh.block.box);
    const [i, j, k] = box.lower.map((at, a) => at - mesh.block.box.lower[a]);
    const arrays = {
      [RESULT]: mesh.block.view(current, box.lower),
      [SUMS]: tableView(total.storage),
      [VOLUMES]: {
        storage: volumes,
        start: i + nx * (j + ny * k),
        strides: [0, 1, nx, nx * ny] as const,
      },
    };
    return [{ routine: spread, size: sizeOf(box), origin: box.lower, arrays }];
  }
}
