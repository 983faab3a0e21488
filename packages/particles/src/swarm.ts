/** The particles of one species, through an evolution. */
import {
  finishStep,
  InputError,
  registerCount,
  RunError,
  type Integrator,
  type LongArray,
  type SavedParts,
  type SavedState,
  type Stage,
  type StageHook,
} from '@lapse/core';
import { pointsIn } from '@lapse/grids/internal';
import { Deposit } from './deposit.js';
import { Division, type Range } from './division.js';
import { Fence } from './fence.js';
import { leastOf, positionsOf } from './least.js';
import { Population } from './population.js';
import { Probe } from './probe.js';
import type { Model } from './program.js';
import { Push } from './push.js';
import { copiesOf, copyOf, Sampler, type Sample } from './sampler.js';
import { restoreParts, savedParts } from './saving.js';
import { applyStarts, seed } from './seeding.js';
import { sort } from './sorting.js';
import { POSITION_NAMES, type Species } from './species.js';
import { Survey } from './survey.js';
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
  /** Like `sampler`, but its arrays are copied only as they are read, which must be at once. */
  reader(terms?: readonly string[]): (time: number, numbers?: Range) => Sample<LongArray>;
  /** The number of the particle that is nearest to a point, if any is left. */
  nearest(point: readonly number[]): number | undefined;
  /** Over the particles on the grid, and over those that have left, as they were then. */
  totals(time: number): { readonly present: Totals; readonly departed: Totals };
  /** Frees their memory and keeps their last deposit, on a domain that will take no more steps. */
  dismiss(): void;
}

/** Steps between sortings, at which the particles that have left are removed. */
const SORTING_INTERVAL = 32;

export class Swarm implements StageHook, Particles {
  readonly name: string;
  readonly providesSources = true;
  readonly bytes: number;
  private readonly push: Push;
  private readonly deposit?: Deposit;
  private readonly fence?: Fence;
  private readonly survey: Survey;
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
    const { laws, grid, lattice } = model;
    this.name = species.name;
    this.division = new Division(model, species.capacity);
    this.samples = new Sampler(model, () => this.population);
    this.push = new Push(model, integrator);
    this.survey = new Survey(model);
    if (laws.deposits.size > 0) this.deposit = new Deposit(model);
    else this.fence = new Fence(model);
    this.tally = new Tally(model);
    const { removal } = species;
    if (removal)
      this.removal = new Probe(model, (program) => [program.lower(laws.scalar(removal))]);
    this.removed = new Float64Array(1 + laws.totals.size);
    const parts = [this.push.kernel, this.deposit, this.fence];
    grid.kernels.push(...parts.flatMap((part) => part?.kernels ?? []));
    const columns = registerCount(integrator) * laws.moving.length + laws.fixed.length + 1;
    const points = pointsIn(lattice.around(grid.mesh.block.box));
    const tables = points * (this.push.kernel.width + (this.deposit?.doubles ?? 0));
    this.bytes = Float64Array.BYTES_PER_ELEMENT * (columns * this.division.capacity + tables);
  }

  start(time: number): void {
    const { population, model, name } = this;
    seed(this.species, model, this.division, population);
    this.arrange();
    const isFinite = this.everywhere(applyStarts(model, population, time));
    this.requireInside();
    if (!isFinite)
      throw new InputError(`the particles of "${name}" start with values that are not finite`);
    if (POSITION_NAMES.some((axis) => model.laws.starts.has(axis))) this.arrange();
    this.removed.fill(0);
    this.stepsUnsorted = 0;
    this.settle(0, time);
  }

  beforeStage(stage: Stage, time: number, step: number): void {
    const { population } = this;
    if (this.model.grid.mesh.options !== this.model.lattice.options)
      throw new RunError('particles cannot follow a grid whose points move');
    if (stage === this.integrator.stages[0] && ++this.stepsUnsorted > SORTING_INTERVAL)
      this.weed(time);
    if (this.everywhere(this.push.run(population, stage, time, step))) return;
    const when = `at t = ${Number(time.toPrecision(6))}`;
    throw new RunError(`${when}, a particle of "${this.name}" has a value that is not finite`);
  }

  afterStage(stage: Stage, time: number): void {
    const { population, integrator } = this;
    this.settle(stage.to, time);
    if (stage === integrator.stages.at(-1)) finishStep(integrator, population.registers);
  }

  saveInParts(): SavedParts {
    const { stepsUnsorted, removed, population } = this;
    const { columns } = this.reader()(0);
    return savedParts(columns, population.layout.chunks, { stepsUnsorted, removed });
  }

  restoreInParts(parts: SavedParts): void {
    const { species, model, division, population } = this;
    const progress = restoreParts({ species, model, division }, population, parts);
    ({ stepsUnsorted: this.stepsUnsorted, removed: this.removed } = progress);
    if (progress.isSorted) this.survey.frame(population, 0);
    else this.arrange();
  }

  save(): SavedState {
    return copiesOf(this.saveInParts());
  }

  restore(saved: SavedState): void {
    this.restoreInParts(saved);
  }

  reader(terms: readonly string[] = []): ReturnType<Particles['reader']> {
    if (terms.length > 0) this.samples.probeFor(terms);
    return (time, numbers) => this.samples.open({ terms, time, numbers });
  }

  sampler(terms?: readonly string[]): ReturnType<Particles['sampler']> {
    const read = this.reader(terms);
    return (time, numbers) => {
      const { columns, values } = read(time, numbers);
      return { columns: copiesOf(columns), values: values.map(copyOf) };
    };
  }

  nearest([x, y, z]: readonly number[]): number | undefined {
    const { model, population } = this;
    const [xs, ys, zs] = positionsOf(population);
    return leastOf(model, population, (at) => Math.hypot(xs[at] - x, ys[at] - y, zs[at] - z))
      ?.number;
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
    this.deposit?.free();
  }

  private get population(): Population {
    const registers = registerCount(this.integrator);
    return (this.opened ??= new Population(this.model, this.division.capacity, registers));
  }

  private everywhere(holds: boolean): boolean {
    return this.model.grid.crew.gather(holds).every(Boolean);
  }

  /** After the particles of a register have moved: widens the windows if it must, and deposits. */
  private settle(register: number, time: number): void {
    const { population, deposit, fence } = this;
    const fit = (): boolean =>
      this.everywhere(
        Boolean(deposit?.scatter(population, register, time) ?? fence?.holds(population, register)),
      );
    if (!fit()) {
      this.survey.frame(population, register);
      if (!fit()) throw new RunError('a particle lies outside the table of its deposit');
    }
    deposit?.spread(population, time);
  }

  /** Removes the particles that have left, and sorts the others. */
  private weed(time: number): void {
    const { population } = this;
    const places = this.survey.places(population);
    const { inside: stays, tiles } = places;
    this.removal?.read(population, { time }, ([values], from) => {
      for (let at = 0; at < values.length; at++) if (values[at] > 0) stays[from + at] = 0;
    });
    if (!this.everywhere(!stays.includes(0))) {
      [this.removed] = this.tally.sums(population, time, this.removed, stays);
      for (let at = stays.indexOf(0); at >= 0; at = stays.indexOf(0, at + 1)) tiles[at] = -1;
    }
    this.arrange(places);
    this.stepsUnsorted = 0;
  }

  private arrange(places = this.survey.places(this.population)): void {
    sort(this.model, this.division, this.population, places);
    this.survey.frame(this.population, 0);
  }

  private requireInside(): void {
    const { inside } = this.survey.places(this.population);
    const stray = leastOf(this.model, this.population, (at) => (inside[at] ? Infinity : 0));
    if (!stray) return;
    const place = stray.position.map((x) => Number(x.toPrecision(6))).join(', ');
    throw new InputError(`a particle of "${this.name}" starts outside the grid, at (${place})`);
  }
}
