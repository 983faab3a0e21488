import {
  finishStep,
  InputError,
  registerCount,
  restoreHooks,
  saveHooks,
  type Discretisation,
  type Domain,
  type InitialValues,
  type Patch,
  type Reduction,
  type SavedState,
  type Stage,
  type StageHook,
} from '@lapse/core';
import type { Batch, Call, Engine, Job, Kernel, Routine, Storage, Triple } from '@lapse/kernels';
import type { Expr } from '@lapse/tensor';
import { AXES, cut, intersect, pointsIn, sizeOf, type Box } from '../blocks/box.js';
import { assignmentKernel } from '../blocks/assignment.js';
import { evaluateOn } from '../blocks/evaluate.js';
import { Initialiser } from '../blocks/initialise.js';
import { ReductionPlan, SLAB_POINTS } from '../blocks/reduction.js';
import { latticeScalars } from '../blocks/scheme.js';
import { Crew } from '../split/crew.js';
import { sourcesFirst } from '../split/hooks.js';
import type { Portion } from '../split/portion.js';
import { FastestSpeed } from './fastest-speed.js';
import { GhostFiller } from './ghost-filler.js';
import { pointInterpolator, type StateReader } from './interpolator.js';
import { Mesh, type MeshOptions } from './mesh.js';
import { SliceIntegrals } from './slice-integrals.js';
import { StagePlanner } from './stage-planner.js';
import { GridState } from './state.js';

/** A system on one block of evenly spaced points. */
export class UniformDomain implements Domain, Portion {
  readonly portion: Portion = this;
  readonly mesh: Mesh;
  readonly description: string;
  readonly points: number;
  readonly bytes: number;
  readonly kernels: Kernel[];
  /** Floating-point operations in the interior, over all steps so far. */
  operations = 0;
  protected readonly hooks: StageHook[];
  private readonly planner: StagePlanner;
  private ghosts: GhostFiller;
  private readonly batches = new Map<unknown, Map<string, Batch[]>>();
  /** Those of the probes that have been used. */
  private readonly routines: Routine[] = [];
  private readonly speed?: FastestSpeed;
  private opened?: GridState;

  constructor(
    private readonly choices: Discretisation,
    options: MeshOptions,
    /** The processes that each hold this whole grid, for hooks that divide their work. */
    readonly crew = new Crew(),
  ) {
    const { system, integrator } = choices;
    this.mesh = new Mesh(system.fields, options);
    const { block, scheme, whole } = this.mesh;
    const shape = sizeOf(whole).filter((_, a) => !options.symmetry.rotations.includes(a));
    this.description = `a ${options.name} grid of ${shape.join(' × ')} points`;
    this.points = pointsIn(whole);
    this.bytes = registerCount(integrator) * block.length * Float64Array.BYTES_PER_ELEMENT;
    if (scheme.components.length === 0)
      throw new InputError('no field is left to evolve on this grid');
    this.planner = new StagePlanner(this.mesh, choices);
    this.ghosts = new GhostFiller(this.mesh);
    this.kernels = [...this.planner.kernels, ...this.ghosts.kernels];
    this.hooks = sourcesFirst(system.members.flatMap(({ set }) => set.hook?.(this, system) ?? []));
    for (const hook of this.hooks) this.bytes += hook.bytes ?? 0;
    if (system.sliceEquations.length > 0) {
      const integrals = new SliceIntegrals(this.mesh, system.sliceEquations, () => this.state);
      this.hooks.unshift(integrals);
      this.kernels.push(...integrals.kernels);
    }
    this.speed = system.maxSpeed && new FastestSpeed(this.mesh, system.maxSpeed);
  }

  /** The registers, for hooks that work on the grid's own arrays. */
  get state(): GridState {
    if (!this.opened) throw new Error('the domain is not open yet');
    return this.opened;
  }

  get engine(): Engine {
    return this.state.engine;
  }

  get current(): Storage {
    return this.state.current;
  }

  async open(engine: Engine): Promise<void> {
    await engine.prepare(this.kernels);
    this.planner.open(engine);
    this.opened = new GridState(
      engine,
      this.mesh,
      this.ghosts,
      registerCount(this.choices.integrator),
    );
    this.mesh.options.surroundings?.open(engine, this.opened.registers);
  }

  initialise(initial: InitialValues, time: number): void {
    const { state, mesh } = this;
    const { block, scheme, zones, options } = mesh;
    mesh.requireSymmetric(initial, time);
    const initialiser = new Initialiser(scheme, initial);
    const isFinite = initialiser.fill(
      state.engine,
      block,
      state.current,
      zones.evolvedBox,
      options,
      time,
    );
    state.fillGhosts();
    this.settle(isFinite, time);
    for (const hook of this.hooks) hook.start?.(time);
  }

  unitStep(): number {
    const { scheme, options } = this.mesh;
    const axes = scheme.axes.length > 0 ? scheme.axes : AXES;
    return Math.min(...axes.map((a) => options.spacing[a])) / (this.speed?.of(this.state) ?? 1);
  }

  step(time: number, step: number): number {
    const { state, planner, hooks } = this;
    const { integrator } = this.choices;
    integrator.stages.forEach((stage: Stage, at) => {
      const [now, next] = [stage.time, integrator.stages[at + 1]?.time ?? 1].map(
        (part) => time + part * step,
      );
      state.shown = stage.from;
      for (const hook of hooks) hook.beforeStage?.(stage, now, step);
      const scalars = planner.stageKernels.scalarsFor(stage, now, next, step);
      this.mesh.options.surroundings?.stage(stage, scalars);
      planner.set(scalars);
      this.operations += planner.operations() * this.points;
      state.shown = stage.to;
      const plan = (): Job[][] =>
        state.phases(state.current, (tile) => planner.calls(stage, state.registers, tile));
      this.settle(this.run(stage, plan), next);
      for (const hook of hooks) hook.afterStage?.(stage, next, step);
    });
    finishStep(integrator, state.registers);
    state.shown = 0;
    return this.points;
  }

  get symmetry(): Domain['symmetry'] {
    return this.mesh.symmetry;
  }

  contains(point: Triple): boolean {
    return this.mesh.locate(point) !== undefined;
  }

  reducer(quantities: readonly Expr[], region?: Expr): (time: number) => Reduction[] {
    const { mesh } = this;
    const plan = new ReductionPlan(mesh.scheme.fields, mesh.flips, quantities, region);
    const evaluate = this.evaluation(plan.outputs);
    return (time) => {
      const { box } = mesh.block;
      const tallies = plan.start();
      for (const slab of cut(box, 2, pointsIn(box) / SLAB_POINTS)) {
        const weights = AXES.map((a) => mesh.weights(a, mesh.options, slab));
        evaluate(slab, time, (outputs) => plan.add(tallies, outputs, weights));
      }
      return plan.combine([tallies]);
    };
  }

  interpolator(
    quantities: readonly Expr[],
  ): (points: readonly Triple[], time: number) => number[][] {
    const { block } = this.mesh;
    const valuesAt = pointInterpolator(this.mesh, quantities);
    const read: StateReader = (interpolate, index) =>
      interpolate(block, this.state.current.values, index, this.mesh.options.spacing);
    return (points, time) => points.map((point) => valuesAt(read, point, time));
  }

  sampler(quantities: readonly Expr[]): (time: number) => Patch[] {
    const evaluate = this.evaluation(quantities);
    return (time) => {
      const values = evaluate(this.mesh.block.box, time, (outputs) =>
        outputs.map((output) => new Float64Array(output)),
      );
      return [{ level: 0, coordinates: AXES.map((a) => this.mesh.coordinates(a)), values }];
    };
  }

  assigner(values: ReadonlyMap<string, Expr>): (time: number) => void {
    const { scheme, block, zones } = this.mesh;
    const { kernel, needsGhosts } = assignmentKernel(scheme, values);
    const box = needsGhosts ? block.box : zones.evolvedBox;
    const routineAt = this.routineFor(kernel);
    return (time) => {
      const { state } = this;
      const routine = routineAt(time);
      const plan = (): Job[][] =>
        state.phases(state.current, (tile) => [state.inPlace(routine, intersect(tile, box))]);
      this.settle(this.run(routine, plan), time);
    };
  }

  writer(work: (tile: Box) => Call[]): (time: number) => void {
    const plan = (): Job[][] => this.state.phases(this.current, work);
    return (time) => this.settle(this.run(work, plan), time);
  }

  save(): SavedState {
    return { fields: this.savedFields(), ...saveHooks(this.hooks) };
  }

  restore(saved: SavedState): void {
    this.restoreFields(saved.fields);
    restoreHooks(this.hooks, saved);
  }

  protected savedFields(): Float64Array {
    return this.mesh.block.read(this.current, this.mesh.zones.evolvedBox);
  }

  protected restoreFields(fields: Float64Array | undefined): void {
    const { block, zones } = this.mesh;
    if (fields?.length !== pointsIn(zones.evolvedBox) * block.components) {
      throw new InputError('the saved state belongs to another grid or system');
    }
    block.write(this.state.current, fields, zones.evolvedBox);
    this.state.fillGhosts();
  }

  /** Gives the points other places and faces. Their values are left as they are. */
  protected moveTo(options: MeshOptions): void {
    const { mesh, state } = this;
    const hasNewFaces = options.axes[0].faces[0] !== mesh.options.axes[0].faces[0];
    mesh.moveTo(options);
    const scalars = latticeScalars(options);
    for (const each of [this.planner, ...this.routines]) each.set(scalars);
    this.speed?.move();
    if (!hasNewFaces) return;
    state.ghosts = this.ghosts = new GhostFiller(mesh);
    for (const known of this.batches.values())
      for (const batch of [...known.values()].flat()) batch.free();
    this.batches.clear();
  }

  /** Called whenever the current state has been written. */
  private settle(isFinite: boolean, time: number): void {
    if (!isFinite) this.state.requireFinite(time);
  }

  /** Runs batches that are planned once for each arrangement of the registers. */
  private run(key: unknown, plan: () => Job[][]): boolean {
    const { engine, registers, current } = this.state;
    const known = this.batches.get(key) ?? new Map<string, Batch[]>();
    const arrangement = `${current.address} ${registers[0].address}`;
    const batches = known.get(arrangement) ?? plan().map((jobs) => engine.batch(jobs));
    this.batches.set(key, known.set(arrangement, batches));
    return batches.every((batch) => batch.run());
  }

  private routineFor(kernel: Kernel): (time: number) => Routine {
    this.kernels.push(kernel);
    let routine: Routine | undefined;
    return (time) => {
      if (!routine) {
        routine = this.state.engine.routine(kernel, latticeScalars(this.mesh.options));
        this.routines.push(routine);
      }
      routine.set({ t: time });
      return routine;
    };
  }

  private evaluation(
    quantities: readonly Expr[],
  ): <Result>(box: Box, time: number, use: (outputs: Float64Array[]) => Result) => Result {
    const { scheme, block } = this.mesh;
    const routineAt = this.routineFor(scheme.evaluationKernel('quantities', quantities));
    return (box, time, use) => {
      const { engine, current } = this.state;
      return evaluateOn(
        engine,
        routineAt(time),
        quantities.length,
        { block, state: current, box },
        use,
      );
    };
  }
}
