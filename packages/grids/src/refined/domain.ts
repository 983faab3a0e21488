import {
  InputError,
  located,
  registerCount,
  type Discretisation,
  type Domain,
  type InitialValues,
  type Patch,
  type SavedParts,
  type SavedState,
} from '@lapse/core';
import type { Engine, Kernel, Storage, Triple } from '@lapse/kernels';
import type { Expr } from '@lapse/tensor';
import { sizeOf } from '../blocks/box.js';
import { Initialiser } from '../blocks/initialise.js';
import { Crew } from '../split/crew.js';
import { ownShareOf, requireDivisible, requireEnoughPoints } from '../split/conditions.js';
import { inFull, sourcesFirst } from '../split/hooks.js';
import type { Portion } from '../split/portion.js';
import { Mesh, type MeshOptions } from '../uniform/mesh.js';
import { ErrorEstimate } from './estimate.js';
import { Hierarchy } from './hierarchy.js';
import { Layout } from './layout.js';
import type { Refinement } from './options.js';
import { BasePortion } from './portion.js';
import { Probes } from './probes.js';
import { volumeOf } from './region.js';
import { Sampling, wholeOf } from './sampling.js';
import { Saving } from './saving.js';
import { Stepper } from './stepper.js';
import { Tracks } from './tracks.js';

/** Flagged cells get this many more around them for each step until the next regrid. */
const CELLS_PER_STEP = 1;
const NO_REFINEMENT: Refinement = { boxes: [], regrid_steps: 1 };

/**
 * A system on a uniform grid with nested boxes of finer ones, all shared out among the processes.
 * A uniform grid on several processes is the case without boxes.
 */
export class RefinedDomain implements Domain {
  readonly bytes: number;
  readonly reducer: Domain['reducer'];
  readonly interpolator: Domain['interpolator'];
  readonly patchReaders: NonNullable<Domain['patchReaders']>;
  readonly lead?: Domain['lead'];
  /** If there are no finer levels. */
  readonly portion?: Portion;
  private readonly mesh: Mesh;
  private readonly layout: Layout;
  private readonly hierarchy: Hierarchy;
  private readonly tracks: Tracks;
  private readonly estimate?: ErrorEstimate;
  private readonly stepper: Stepper;
  private readonly probes: Probes;
  private readonly sampling: Sampling;
  private readonly saving: Saving;
  private readonly fastest?: (time: number) => number;
  /** The greatest speed in the present state, once it is known. */
  private speed?: number;

  constructor(
    choices: Discretisation,
    meshOptions: MeshOptions,
    private readonly options: Refinement = NO_REFINEMENT,
  ) {
    const { system, integrator, team } = choices;
    const crew = new Crew(team);
    if (team) requireDivisible(system);
    const piece = team && ownShareOf(meshOptions, team);
    const mesh = (this.mesh = new Mesh(system.fields, { ...meshOptions, piece }));
    const { scheme } = mesh;
    if (scheme.components.length === 0)
      throw new InputError('no field is left to evolve on this grid');
    if (system.sliceEquations.length > 0) {
      const cause = `${system.sliceEquations[0].name} is found by an integral over each slice, which a refined grid cannot take`;
      throw located(new InputError(cause, [['grid', 'refinement'], ['formulation']]));
    }
    const layout = (this.layout = new Layout(mesh, options, crew.size));
    const shares = layout.initial.map((boxes, level) => layout.sharesOf(level, boxes));
    if (team) requireEnoughPoints(meshOptions, shares, team);
    const hierarchy = (this.hierarchy = new Hierarchy(mesh, choices, layout, crew));
    const tracks = (this.tracks = new Tracks(mesh, choices, options.boxes, hierarchy));
    const reach = CELLS_PER_STEP * options.regrid_steps;
    const estimate = (this.estimate =
      options.error && new ErrorEstimate(scheme, options.error, reach));
    const parts = { integrator, options, layout, hierarchy, tracks, estimate };
    const stepper = (this.stepper = new Stepper(parts));
    const probes = (this.probes = new Probes(mesh, hierarchy, stepper));
    const sampling = (this.sampling = new Sampling(mesh, hierarchy, stepper, crew));
    this.saving = new Saving(hierarchy, stepper, tracks, scheme.components.length);
    this.reducer = probes.reducer.bind(probes);
    this.interpolator = probes.interpolator.bind(probes);
    this.patchReaders = sampling.readers.bind(sampling);
    this.lead = team && crew.lead.bind(crew);
    this.fastest = system.maxSpeed && probes.greatest(system.maxSpeed);

    const own = shares.slice(1).flatMap((level) => level.filter(({ rank }) => rank === crew.rank));
    const blocks = [mesh.block, ...own.map(({ box }) => layout.blockFor(box))];
    const doubles = blocks.reduce((total, { length }) => total + length, 0);
    // The recorded coarse states and the messages take about one register more.
    this.bytes = (registerCount(integrator) + 1) * doubles * Float64Array.BYTES_PER_ELEMENT;

    if (options === NO_REFINEMENT) {
      const pieces = shares[0].map(({ box }) => box);
      this.portion = new BasePortion(mesh, pieces, hierarchy, stepper);
    }
    // A hook that cannot work on any refined grid says so first.
    stepper.hooks = system.members.flatMap(({ set }) => set.hook?.(this, system) ?? []);
    if (this.portion) stepper.hooks = sourcesFirst(stepper.hooks);
    for (const hook of stepper.hooks) this.bytes += hook.bytes ?? 0;
    const hooked = system.members.find(({ set }) => set.hook);
    if (hooked && !this.portion && options.subcycling !== 0) {
      const cause = `${hooked.kind} "${hooked.name}" works on the whole grid in every stage, so all levels must share one time step: set subcycling = 0`;
      throw located(new InputError(cause, [['grid', 'refinement'], hooked.path]));
    }
  }

  get description(): string {
    const { whole, options } = this.mesh;
    const shape = sizeOf(whole).filter((_, a) => !options.symmetry.rotations.includes(a));
    const grid = `a ${options.name} grid of ${shape.join(' × ')} points`;
    const count = this.layout.frames.length - 1;
    const levels = `${this.estimate ? 'up to ' : ''}${count} finer level${count > 1 ? 's' : ''}`;
    return count > 0 ? `${grid} with ${levels}` : grid;
  }

  /** On all levels, as they are now. */
  get points(): number {
    const { levels } = this.hierarchy;
    return volumeOf(
      levels.length > 0 ? levels.flatMap(({ boxes }) => boxes) : this.layout.initial.flat(),
    );
  }

  get kernels(): Kernel[] {
    const { hierarchy, probes, sampling, estimate } = this;
    const probing = [...probes.kernels, ...sampling.kernels];
    return [...hierarchy.kernels, ...probing, ...(estimate ? [estimate.kernel] : [])];
  }

  async open(engine: Engine): Promise<void> {
    await engine.prepare(this.kernels);
    this.hierarchy.open(engine);
  }

  initialise(initial: InitialValues, time: number): void {
    const { mesh, hierarchy, layout, stepper } = this;
    const { engine, faults } = hierarchy;
    const initialiser = new Initialiser(mesh.scheme, initial);
    const filled = new Set<Storage[]>();
    const fill = (): void => {
      for (const level of hierarchy.levels) {
        const outcomes = level.patches.map(({ block, registers, evolved }) => {
          if (filled.has(registers)) return true;
          filled.add(registers);
          return initialiser.fill(engine, block, registers[0], evolved, level.frame.lattice, time);
        });
        faults.check(outcomes.every(Boolean), level, 0, time);
        level.fillOwnGhosts(0);
      }
      faults.raise();
    };
    mesh.requireSymmetric(initial, time);
    hierarchy.rebuild(0, layout.initial.slice(1), time);
    fill();
    // Each round can add one level.
    for (let round = 0; this.estimate && round < layout.frames.length; round++) {
      if (!hierarchy.rebuild(0, stepper.arrangeAbove(0), time)) break;
      fill();
    }
    stepper.show(0);
    for (const hook of stepper.hooks) hook.start?.(time);
    this.noteChange();
  }

  unitStep(): number {
    const { spacing } = this.layout.frames[this.stepper.shared].lattice;
    this.speed ??= this.fastest?.(0) ?? 1;
    return Math.min(...this.mesh.scheme.axes.map((a) => spacing[a])) / this.speed;
  }

  step(time: number, step: number): number {
    const updates = this.stepper.step(time, step);
    this.noteChange();
    return updates;
  }

  get symmetry(): Domain['symmetry'] {
    return this.mesh.symmetry;
  }

  get finestSpacing(): number | undefined {
    const { frames } = this.layout;
    if (frames.length === 1) return undefined;
    const { spacing } = frames[frames.length - 1].lattice;
    return Math.min(...this.mesh.scheme.axes.map((a) => spacing[a]));
  }

  contains(point: Triple): boolean {
    return this.mesh.locate(point) !== undefined;
  }

  followed(): Triple[] {
    return this.tracks.centres.filter((_, at) => this.options.boxes[at].follow);
  }

  sampler(quantities: readonly Expr[]): (time: number) => Patch[] {
    const readersAt = this.patchReaders(quantities);
    return (time) => readersAt(time).map(wholeOf);
  }

  assigner(values: ReadonlyMap<string, Expr>): (time: number) => void {
    const assign = this.probes.assigner(values);
    return (time) => {
      assign(time);
      this.noteChange();
    };
  }

  saveInParts(): SavedParts {
    return this.saving.save();
  }

  restoreInParts(parts: SavedParts): void {
    this.saving.restore(parts);
    this.noteChange();
  }

  save(): SavedState {
    return inFull(this.saveInParts());
  }

  restore(saved: SavedState): void {
    this.restoreInParts(saved);
  }

  /** Several processes find the speed at once, as outputs ask for the step on the first alone. */
  private noteChange(): void {
    this.speed = undefined;
    if (this.lead) this.unitStep();
  }
}
