import {
  InputError,
  located,
  registerCount,
  type Discretisation,
  type Domain,
  type InitialValues,
  type SavedState,
} from '@lapse/core';
import type { Engine, Kernel, Triple } from '@lapse/kernels';
import { sizeOf, triple, type Box } from '../blocks/box.js';
import { restoreHooks, saveHooks } from '../blocks/hooks.js';
import { Initialiser } from '../blocks/initialise.js';
import { Mesh, type MeshOptions } from '../uniform/mesh.js';
import { ErrorEstimate } from './estimate.js';
import { Hierarchy } from './hierarchy.js';
import { Layout } from './layout.js';
import type { LevelPatch } from './level.js';
import type { Refinement } from './options.js';
import { Probes } from './probes.js';
import { volumeOf, type Region } from './region.js';
import { Stepper } from './stepper.js';
import { Tracks } from './tracks.js';

/** Of the arrays that `save` adds to the base grid's. */
const SAVED_VERSION = 1;
/** A saved box is its level and its two corners. */
const BOX_WORDS = 7;
/** Flagged cells get this many more around them for each step until the next regrid. */
const CELLS_PER_STEP = 1;

/** A system on a uniform grid with nested boxes of finer ones. */
export class RefinedDomain implements Domain {
  readonly bytes: number;
  readonly reducer: Domain['reducer'];
  readonly interpolator: Domain['interpolator'];
  readonly sampler: Domain['sampler'];
  readonly assigner: Domain['assigner'];
  private readonly mesh: Mesh;
  private readonly layout: Layout;
  private readonly hierarchy: Hierarchy;
  private readonly tracks: Tracks;
  private readonly estimate?: ErrorEstimate;
  private readonly stepper: Stepper;
  private readonly probes: Probes;
  private readonly fastest?: ReturnType<Domain['reducer']>;

  constructor(
    choices: Discretisation,
    meshOptions: MeshOptions,
    private readonly options: Refinement,
  ) {
    const { system, integrator } = choices;
    const mesh = (this.mesh = new Mesh(system.fields, meshOptions));
    const { scheme } = mesh;
    if (scheme.components.length === 0)
      throw new InputError('no field is left to evolve on this grid');
    if (system.sliceEquations.length > 0) {
      const cause = `${system.sliceEquations[0].name} is found by an integral over each slice, which a refined grid cannot take`;
      throw located(new InputError(cause, [['grid', 'refinement'], ['formulation']]));
    }
    const layout = (this.layout = new Layout(mesh, options));
    const hierarchy = (this.hierarchy = new Hierarchy(mesh, choices, layout));
    const tracks = (this.tracks = new Tracks(mesh, choices, options.boxes));
    const reach = CELLS_PER_STEP * options.regrid_steps;
    const estimate = (this.estimate =
      options.error && new ErrorEstimate(scheme, options.error, reach));
    this.stepper = new Stepper({
      scheme,
      integrator,
      options,
      layout,
      hierarchy,
      tracks,
      estimate,
    });
    const probes = (this.probes = new Probes(mesh, hierarchy, this.stepper));
    this.reducer = probes.reducer.bind(probes);
    this.interpolator = probes.interpolator.bind(probes);
    this.sampler = probes.sampler.bind(probes);
    this.assigner = probes.assigner.bind(probes);
    const speed = system.environment.lookup('maxSpeed', 0);
    this.fastest = speed && probes.reducer(speed.components);

    const blocks = [
      mesh.block,
      ...layout.initial
        .slice(1)
        .flat()
        .map((box) => layout.blockFor(box)),
    ];
    const doubles = blocks.reduce((total, { length }) => total + length, 0);
    // The recorded coarse states take about one register more.
    this.bytes = (registerCount(integrator) + 1) * doubles * Float64Array.BYTES_PER_ELEMENT;

    // A hook that cannot work on any refined grid says so first.
    this.stepper.hooks = system.members.flatMap(({ set }) => set.hook?.(this, system) ?? []);
    const hooked = system.members.find(({ set }) => set.hook);
    if (hooked && options.subcycling !== 0) {
      const cause = `${hooked.kind} "${hooked.name}" works on the whole grid in every stage, so all levels must share one time step: set subcycling = 0`;
      throw located(new InputError(cause, [['grid', 'refinement'], hooked.path]));
    }
  }

  get description(): string {
    const { block, options } = this.mesh;
    const shape = sizeOf(block.box).filter((_, a) => !options.symmetry.rotations.includes(a));
    const count = this.layout.frames.length - 1;
    const levels = `${this.estimate ? 'up to ' : ''}${count} finer level${count > 1 ? 's' : ''}`;
    return `a ${options.name} grid of ${shape.join(' × ')} points with ${levels}`;
  }

  /** On all levels, as they are now. */
  get points(): number {
    const { levels } = this.hierarchy;
    return volumeOf(
      levels.length > 0 ? levels.flatMap(({ boxes }) => boxes) : this.layout.initial.flat(),
    );
  }

  get kernels(): Kernel[] {
    const { hierarchy, probes, estimate } = this;
    return [...hierarchy.kernels, ...probes.kernels, ...(estimate ? [estimate.kernel] : [])];
  }

  async open(engine: Engine): Promise<void> {
    await engine.prepare(this.kernels);
    this.hierarchy.open(engine);
  }

  initialise(initial: InitialValues, time: number): void {
    const { mesh, hierarchy, layout, stepper } = this;
    const initialiser = new Initialiser(mesh.scheme, initial);
    const filled = new Set<LevelPatch>();
    const fill = (): void => {
      for (const level of hierarchy.levels) {
        for (const patch of level.patches.filter((each) => !filled.has(each))) {
          const { block, registers, evolved } = patch;
          if (
            !initialiser.fill(
              hierarchy.engine,
              block,
              registers[0],
              evolved,
              level.frame.lattice,
              time,
            )
          )
            level.requireFinite(mesh.scheme, 0, time);
          filled.add(patch);
        }
        level.fillOwnGhosts(0);
      }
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
  }

  unitStep(): number {
    const { spacing } = this.layout.frames[this.stepper.shared].lattice;
    const speed = this.fastest?.(0)[0].max ?? 1;
    return Math.min(...this.mesh.scheme.axes.map((a) => spacing[a])) / speed;
  }

  step(time: number, step: number): number {
    return this.stepper.step(time, step);
  }

  get symmetry(): Domain['symmetry'] {
    return this.mesh.symmetry;
  }

  get finestSpacing(): number {
    const { spacing } = this.layout.frames[this.layout.frames.length - 1].lattice;
    return Math.min(...this.mesh.scheme.axes.map((a) => spacing[a]));
  }

  contains(point: Triple): boolean {
    return this.mesh.locate(point) !== undefined;
  }

  followed(): Triple[] {
    return this.tracks.centres.filter((_, at) => this.options.boxes[at].follow);
  }

  save(): SavedState {
    const { levels } = this.hierarchy;
    const boxes = levels
      .slice(1)
      .flatMap(({ frame, boxes }) =>
        boxes.flatMap(({ lower, upper }) => [frame.level, ...lower, ...upper]),
      );
    const patches = levels
      .flatMap(({ patches }) => patches)
      .map(({ block, registers, evolved }, at) => [
        `patch${at}`,
        block.read(registers[0], evolved),
      ]);
    return {
      refinement: Float64Array.of(SAVED_VERSION),
      boxes: Float64Array.from(boxes),
      centres: Float64Array.from(this.tracks.centres.flat()),
      ages: this.stepper.ages.slice(),
      ...Object.fromEntries(patches),
      ...saveHooks(this.stepper.hooks),
    };
  }

  restore(saved: SavedState): void {
    const { hierarchy, stepper, tracks } = this;
    const require = (fits: boolean): void => {
      if (!fits) throw new InputError('the saved state belongs to another grid or system');
    };
    require(saved.refinement?.[0] === SAVED_VERSION);
    require(saved.ages.length === stepper.ages.length);
    require(saved.centres.length === 3 * this.options.boxes.length);
    hierarchy.rebuild(0, regionsIn(saved.boxes), 0);
    hierarchy.levels
      .flatMap(({ patches }) => patches)
      .forEach(({ block, registers, evolved }, at) => {
        require(saved[`patch${at}`]?.length === volumeOf([evolved]) * block.components);
        block.write(registers[0], saved[`patch${at}`], evolved);
      });
    hierarchy.levels[0].fillOwnGhosts(0);
    tracks.centres = tracks.centres.map((_, at) => triple((a) => saved.centres[3 * at + a]));
    stepper.ages.set(saved.ages);
    stepper.show(0);
    restoreHooks(stepper.hooks, saved);
  }
}

function regionsIn(words: Float64Array): Region[] {
  const regions: Box[][] = [];
  for (let at = 0; at < words.length; at += BOX_WORDS) {
    const [lower, upper] = [1, 4].map((first) => triple((a) => words[at + first + a]));
    (regions[words[at] - 1] ??= []).push({ lower, upper });
  }
  return regions;
}
