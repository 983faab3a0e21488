/** The particles of one species, through an evolution. */
import {
  finishStep,
  InputError,
  registerCount,
  RunError,
  type Integrator,
  type SavedState,
  type Stage,
  type StageHook,
} from '@lapse/core';
import { runOnce, type Assignment } from '@lapse/kernels';
import { Deposit } from './deposit.js';
import { Population } from './population.js';
import { cellFinder, Probe } from './probe.js';
import { Program, type Model } from './program.js';
import { Push } from './push.js';
import { NUMBER, type Columns, type Species } from './species.js';

/** By the names that the species exports, and `count`. */
export type Totals = Readonly<Record<string, number>>;

/** What analyses and outputs see of a species, between steps. */
export interface Particles {
  readonly name: string;
  /** The state itself, with the `number` of each particle. The order changes as they move. */
  columns(): Columns;
  /** Gives terms in the names of the species and the system: at all particles, or at one place in the columns. */
  sampler(terms: readonly string[]): (time: number, only?: number) => Float64Array[];
  /** Over the particles on the grid, and over those that have left, as they were then. */
  totals(time: number): { readonly present: Totals; readonly departed: Totals };
  /** Frees their memory and keeps their last deposit, on a domain that will take no more steps. */
  dismiss(): void;
}

/** Steps between sortings by cell, at which those that have left are removed. */
const SORTING_INTERVAL = 32;
const FORMAT_VERSION = 1;

export class Swarm implements StageHook, Particles {
  readonly name: string;
  readonly providesSources = true;
  readonly bytes: number;
  private readonly push: Push;
  private readonly deposit?: Deposit;
  private readonly cellsOf: ReturnType<typeof cellFinder>;
  private readonly tally: Probe;
  private opened?: Population;
  private stepsUnsorted = 0;
  /** The totals over the removed particles, after their count. */
  private removed: Float64Array;

  constructor(
    private readonly species: Species,
    private readonly model: Model,
    private readonly integrator: Integrator,
  ) {
    const { laws, domain } = model;
    this.name = species.name;
    this.push = new Push(model, integrator);
    this.cellsOf = cellFinder(model);
    this.deposit = laws.deposits.size > 0 ? new Deposit(model, this.cellsOf) : undefined;
    this.tally = new Probe(model, (program) => [
      program.place.inside,
      ...[...laws.totals.values()].map(program.lower),
    ]);
    this.removed = new Float64Array(1 + laws.totals.size);
    domain.kernels.push(...this.push.kernel.kernels, ...(this.deposit?.kernels ?? []));
    const columns = registerCount(integrator) * laws.moving.length + laws.fixed.length + 1;
    const tables = this.push.kernel.length + (this.deposit?.length ?? 0);
    this.bytes = Float64Array.BYTES_PER_ELEMENT * (columns * species.capacity + tables);
  }

  start(time: number): void {
    const { population, model, name } = this;
    const columns = population.columns(population.capacity);
    for (const column of Object.values(columns)) column.fill(0);
    population.count = this.species.seed(columns);
    if (population.count === 0) throw new InputError(`"${name}" has no particles`);
    for (let at = 0; at < population.count; at++) columns[NUMBER][at] = at;
    const stray = this.cellsOf(population, 0).findIndex((cell) => cell < 0);
    if (stray >= 0)
      throw new InputError(
        `a particle of "${name}" starts outside the grid, at ${this.placeOf(stray)}`,
      );
    if (model.laws.starts.size > 0) {
      const program = new Program(model);
      const assignments = [...program.inSpace(model.laws.starts)].map(
        ([component, value]): Assignment => [program.column(component), value],
      );
      const kernel = program.finish('start of particles', [{ assignments, watched: true }]);
      kernel.prepare({ t: time });
      const calls = [kernel.call(population.count, population.arrays(0, 0))];
      if (!runOnce(model.domain.state.engine, [calls]))
        throw new InputError(`the particles of "${name}" start with values that are not finite`);
    }
    this.removed.fill(0);
    this.sort(time);
    this.deposit?.run(population, 0, time);
  }

  beforeStage(stage: Stage, time: number, step: number): void {
    const { population } = this;
    if (this.model.domain.mesh.options !== this.model.lattice.options)
      throw new RunError('particles cannot follow a grid whose points move');
    if (stage === this.integrator.stages[0] && ++this.stepsUnsorted > SORTING_INTERVAL)
      this.sort(time);
    if (this.push.run(population, stage, time, step)) return;
    const when = `at t = ${Number(time.toPrecision(6))}`;
    throw new RunError(`${when}, a particle of "${this.name}" has a value that is not finite`);
  }

  afterStage(stage: Stage, time: number): void {
    const { population, integrator } = this;
    this.deposit?.run(population, stage.to, time);
    if (stage === integrator.stages.at(-1)) finishStep(integrator, population.registers);
  }

  save(): SavedState {
    const columns = Object.entries(this.columns()).map(([name, column]) => [
      name,
      new Float64Array(column),
    ]);
    const header = Float64Array.of(FORMAT_VERSION, this.stepsUnsorted, ...this.removed);
    return { ...Object.fromEntries(columns), '#': header };
  }

  restore(saved: SavedState): void {
    const { population } = this;
    const [version, stepsUnsorted, ...removed] = saved['#'] ?? [];
    const count = saved[NUMBER]?.length;
    const columns = Object.entries(population.columns(count));
    const fits = columns.every(([name]) => saved[name]?.length === count);
    if (version !== FORMAT_VERSION || !fits || !(count <= population.capacity))
      throw new InputError(`the saved state has no particles that fit "${this.name}"`);
    for (const [name, column] of columns) column.set(saved[name]);
    population.count = count;
    population.forgetPlans();
    this.stepsUnsorted = stepsUnsorted;
    this.removed = Float64Array.from(removed);
    this.deposit?.layOut(population, 0);
  }

  columns(): Columns {
    return this.population.columns();
  }

  sampler(terms: readonly string[]): ReturnType<Particles['sampler']> {
    const { laws } = this.model;
    const probe = new Probe(this.model, (program) =>
      terms.map((term) => program.lower(laws.scalar(term))),
    );
    return (time, only) => {
      const range =
        only === undefined ? ([0, this.population.count] as const) : ([only, only + 1] as const);
      const values = terms.map(() => new Float64Array(range[1] - range[0]));
      probe.read(this.population, { time, range }, (from, slices) =>
        slices.forEach((slice, at) => values[at].set(slice, from - range[0])),
      );
      return values;
    };
  }

  totals(time: number): ReturnType<Particles['totals']> {
    const names = ['count', ...this.model.laws.totals.keys()];
    const [departed, present] = this.sums(time).map((sums) =>
      Object.fromEntries(names.map((name, at) => [name, sums[at]])),
    );
    return { present, departed };
  }

  dismiss(): void {
    this.opened?.free();
    this.opened = undefined;
  }

  private get population(): Population {
    const { domain, laws } = this.model;
    const registers = registerCount(this.integrator);
    return (this.opened ??= new Population(
      domain.state.engine,
      laws,
      this.species.capacity,
      registers,
    ));
  }

  /** Over all that have left, and over the others. */
  private sums(time: number): Float64Array[] {
    const sums = [this.removed.slice(), new Float64Array(this.removed.length)];
    this.tally.read(this.population, { time }, (_, [inside, ...terms]) => {
      for (let at = 0; at < inside.length; at++) {
        const own = sums[inside[at]];
        own[0]++;
        for (let n = 0; n < terms.length; n++) own[n + 1] += terms[n][at];
      }
    });
    return sums;
  }

  private sort(time: number): void {
    const { population } = this;
    const cells = this.cellsOf(population, 0);
    if (cells.some((cell) => cell < 0)) [this.removed] = this.sums(time);
    population.sort(cells, this.model.lattice.rows);
    this.deposit?.layOut(population, 0);
    this.stepsUnsorted = 0;
  }

  private placeOf(at: number): string {
    const columns = this.columns();
    return `(${['x', 'y', 'z'].map((axis) => Number(columns[`X^${axis}`][at].toPrecision(6))).join(', ')})`;
  }
}
