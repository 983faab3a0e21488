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
import { Deposit, leastChunk } from './deposit.js';
import { Division, type Range } from './division.js';
import { Population } from './population.js';
import { cellFinder, Probe } from './probe.js';
import type { Model } from './program.js';
import { Push } from './push.js';
import { Sampler, type Sample } from './sampler.js';
import { applyStarts, seed } from './seeding.js';
import { NUMBER, type Species } from './species.js';
import { Tally } from './tally.js';

/** By the names that the species exports, and `count`. */
export type Totals = Readonly<Record<string, number>>;

/** What analyses and outputs see of a species, between steps. */
export interface Particles {
  readonly name: string;
  /**
   * Copies what the particles carry, and evaluates terms in the names of the species and the system:
   * for all particles, or for those whose numbers lie in a range.
   */
  sampler(terms?: readonly string[]): (time: number, numbers?: Range) => Sample;
  /** The number of the particle that is nearest to a point, if any is left. */
  nearest(point: readonly number[]): number | undefined;
  /** Over the particles on the grid, and over those that have left, as they were then. */
  totals(time: number): { readonly present: Totals; readonly departed: Totals };
  /** Frees their memory and keeps their last deposit, on a domain that will take no more steps. */
  dismiss(): void;
}

/** Steps between sortings by cell, at which those that have left are removed. */
const SORTING_INTERVAL = 32;
const FORMAT_VERSION = 1;
const POSITION = ['X^x', 'X^y', 'X^z'];

export class Swarm implements StageHook, Particles {
  readonly name: string;
  readonly providesSources = true;
  readonly bytes: number;
  private readonly push: Push;
  private readonly deposit?: Deposit;
  private readonly cellsOf: ReturnType<typeof cellFinder>;
  private readonly tally: Tally;
  private readonly removal?: Probe;
  private readonly division: Division;
  private readonly samples: Sampler;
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
    this.division = new Division(domain.crew, species.capacity, leastChunk(model));
    this.samples = new Sampler(model, () => this.population);
    this.push = new Push(model, integrator);
    this.cellsOf = cellFinder(model);
    this.deposit = laws.deposits.size > 0 ? new Deposit(model, this.cellsOf) : undefined;
    this.tally = new Tally(model);
    const { removal } = species;
    if (removal)
      this.removal = new Probe(model, (program) => [program.lower(laws.scalar(removal))]);
    this.removed = new Float64Array(1 + laws.totals.size);
    domain.kernels.push(...this.push.kernel.kernels, ...(this.deposit?.kernels ?? []));
    const columns = registerCount(integrator) * laws.moving.length + laws.fixed.length + 1;
    const tables = this.push.kernel.length + (this.deposit?.length ?? 0);
    this.bytes = Float64Array.BYTES_PER_ELEMENT * (columns * this.division.capacity + tables);
  }

  start(time: number): void {
    const { population, model, name } = this;
    seed(this.species, model, population);
    const isFinite = applyStarts(model, population, time);
    const cells = this.cellsOf(population, 0);
    const own = cells.findIndex((cell) => cell < 0);
    const stray = model.domain.crew.gather(own < 0 ? undefined : this.placeOf(own)).find(Boolean);
    if (stray) throw new InputError(`a particle of "${name}" starts outside the grid, at ${stray}`);
    if (!this.everywhere(isFinite))
      throw new InputError(`the particles of "${name}" start with values that are not finite`);
    this.removed.fill(0);
    this.arrange(cells);
    this.deposit?.run(population, 0, time);
  }

  beforeStage(stage: Stage, time: number, step: number): void {
    const { population } = this;
    if (this.model.domain.mesh.options !== this.model.lattice.options)
      throw new RunError('particles cannot follow a grid whose points move');
    if (stage === this.integrator.stages[0] && ++this.stepsUnsorted > SORTING_INTERVAL)
      this.sort(time);
    if (this.everywhere(this.push.run(population, stage, time, step))) return;
    const when = `at t = ${Number(time.toPrecision(6))}`;
    throw new RunError(`${when}, a particle of "${this.name}" has a value that is not finite`);
  }

  afterStage(stage: Stage, time: number): void {
    const { population, integrator } = this;
    this.deposit?.run(population, stage.to, time);
    if (stage === integrator.stages.at(-1)) finishStep(integrator, population.registers);
  }

  save(): SavedState {
    const header = Float64Array.of(FORMAT_VERSION, this.stepsUnsorted, ...this.removed);
    return { ...this.sampler()(0).columns, '#': header };
  }

  restore(saved: SavedState): void {
    const { population } = this;
    const [version, stepsUnsorted, ...removed] = saved['#'] ?? [];
    const total = saved[NUMBER]?.length;
    const columns = Object.entries(population.columns(this.division.capacity));
    const fits = columns.every(([name]) => saved[name]?.length === total);
    if (version !== FORMAT_VERSION || !fits || !(total <= this.species.capacity))
      throw new InputError(`the saved state has no particles that fit "${this.name}"`);
    const [from, to] = this.division.share(total);
    for (const [name, column] of columns) column.set(saved[name].subarray(from, to));
    population.total = total;
    population.count = to - from;
    population.forgetPlans();
    this.stepsUnsorted = stepsUnsorted;
    this.removed = Float64Array.from(removed);
    this.deposit?.layOut(population, 0);
  }

  sampler(terms: readonly string[] = []): ReturnType<Particles['sampler']> {
    if (terms.length > 0) this.samples.probeFor(terms);
    return (time, numbers) => this.samples.take({ terms, time, numbers });
  }

  nearest([x, y, z]: readonly number[]): number | undefined {
    const columns = this.population.columns();
    const [xs, ys, zs] = POSITION.map((name) => columns[name]);
    let own: { distance: number; number?: number } = { distance: Infinity };
    columns[NUMBER].forEach((number, at) => {
      const distance = Math.hypot(xs[at] - x, ys[at] - y, zs[at] - z);
      if (distance < own.distance) own = { distance, number };
    });
    const all = this.model.domain.crew.gather(own);
    return all.reduce((best, each) => (each.distance < best.distance ? each : best)).number;
  }

  totals(time: number): ReturnType<Particles['totals']> {
    const names = ['count', ...this.model.laws.totals.keys()];
    const [departed, present] = this.tally
      .sums(this.population, time, this.removed)
      .map((sums) => Object.fromEntries(names.map((name, at) => [name, sums[at]])));
    return { present, departed };
  }

  dismiss(): void {
    this.opened?.free();
    this.opened = undefined;
  }

  private get population(): Population {
    const { domain, laws } = this.model;
    const registers = registerCount(this.integrator);
    return (this.opened ??= new Population(domain.state.engine, laws, this.division, registers));
  }

  private everywhere(holds: boolean): boolean {
    return this.model.domain.crew.gather(holds).every(Boolean);
  }

  private sort(time: number): void {
    const { population } = this;
    const cells = this.cellsOf(population, 0);
    this.removal?.read(population, { time }, (from, [values]) =>
      values.forEach((value, at) => value > 0 && (cells[from + at] = -1)),
    );
    if (!this.everywhere(cells.every((cell) => cell >= 0)))
      [this.removed] = this.tally.sums(population, time, this.removed, cells);
    this.arrange(cells);
  }

  private arrange(cells: Int32Array): void {
    const { population } = this;
    population.sort(cells, this.model.lattice.rows);
    this.deposit?.layOut(population, 0);
    this.stepsUnsorted = 0;
  }

  private placeOf(at: number): string {
    const columns = this.population.columns();
    return `(${POSITION.map((name) => Number(columns[name][at].toPrecision(6))).join(', ')})`;
  }
}
