import {
  applyStage,
  finishStep,
  InputError,
  NonFiniteError,
  registerCount,
  restoreHooks,
  saveHooks,
  type Discretisation,
  type Domain,
  type GridSymmetry,
  type InitialValues,
  type Patch,
  type Reduction,
  type SavedState,
  type StageHook,
  type StageSolves,
} from '@lapse/core';
import type { Engine, Kernel, Triple } from '@lapse/kernels';
import { ONE, ZERO, type Expr } from '@lapse/tensor';
import { reduceOver } from '../reduction.js';
import { Algebra } from './algebra.js';
import { setInitialState } from './initial-state.js';
import { Pace } from './pace.js';
import { interpolatorOn, ON_FACE } from './probes.js';
import { Shell, type ShellShape } from './shell.js';
import { solversFor, solvingHook } from './stage-solves.js';
import { Store } from './store.js';

/** A system of tensors, in Cartesian components, on a spectral shell or ball. */
export class ShellDomain implements Domain {
  readonly description: string;
  readonly points: number;
  readonly bytes: number;
  readonly kernels: Kernel[] = [];
  readonly symmetry: GridSymmetry;
  readonly finestSpacing: number;
  private readonly shell: Shell;
  private readonly store: Store;
  /** The components that have a rate, and those rates. */
  private readonly moving: number[];
  private readonly rates: Algebra;
  private readonly pace: Pace;
  /** Components whose faces are unknowns of a solve. The nodes imply those of the others. */
  private readonly solved = new Set<number>();
  private readonly hooks: StageHook[];
  private registers: Float64Array[] = [];
  private slopes = new Float64Array(0);
  private unit = NaN;

  constructor(
    shape: ShellShape,
    private readonly choices: Discretisation,
  ) {
    const { system, integrator } = choices;
    if (system.projections.size + system.limits.size + system.sliceEquations.length > 0)
      throw new InputError('this grid takes no equations with projections, limits or integrals');
    const { ray, directions, length, shares } = (this.shell = new Shell(shape));
    const store = (this.store = new Store(this.shell, system.fields));
    const size = [shape.points, directions?.thetas.length, directions?.phis.length].filter(Boolean);
    this.description = `a spectral ${ray.isBall ? 'ball' : 'shell'} of ${size.join(' × ')} points`;
    this.points = shape.points * shares.length;
    this.symmetry = { rotations: directions ? 'none' : 'spherical', flips: [[1, 1, 1]] };
    const rates = store.components.map((name) => store.carry(system.rates.get(name) ?? ZERO));
    this.moving = [...rates.keys()].filter((component) => rates[component] !== ZERO);
    this.rates = new Algebra(
      store,
      this.moving.map((component) => rates[component]),
    );
    this.pace = new Pace(store, system);
    this.finestSpacing = Math.min(...this.pace.gaps);
    this.kernels.push(this.rates.kernel, this.pace.algebra.kernel);
    this.hooks = system.members.flatMap(({ set }) => set.hook?.(this, system) ?? []);
    const arrays = store.slots + (registerCount(integrator) + 1) * store.components.length;
    this.bytes = this.hooks.reduce(
      (total, { bytes = 0 }) => total + bytes,
      8 * arrays * length + this.rates.bytes,
    );
  }

  solver(solves: StageSolves): StageHook {
    const { system, integrator } = this.choices;
    const solvers = solversFor(this.store, system, solves);
    for (const { residuals, jacobian, unknowns } of solvers) {
      this.kernels.push(residuals.kernel, jacobian.kernel);
      for (const { component } of unknowns) this.solved.add(component);
    }
    return solvingHook(
      this.store,
      system,
      solvers,
      (n, stage) => !solves.steps[n].diagnostic || stage === integrator.stages.at(-1),
    );
  }

  async open(engine: Engine): Promise<void> {
    await engine.prepare(this.kernels);
    this.store.open(engine);
    this.slopes = new Float64Array(this.store.state.length);
    this.registers = Array.from({ length: registerCount(this.choices.integrator) }, () =>
      this.slopes.slice(),
    );
  }

  initialise(initial: InitialValues, time: number): void {
    setInitialState(this.store, initial, time);
    this.settle(time);
    for (const hook of this.hooks) hook.start?.(time);
    this.unit = this.pace.unitStep(time);
  }

  unitStep(): number {
    return this.unit;
  }

  step(time: number, step: number): number {
    const { store, shell, hooks, registers, slopes } = this;
    const { integrator } = this.choices;
    const { state } = store;
    registers[0].set(state);
    integrator.stages.forEach((stage, at, stages) => {
      const [now, next] = [stage.time, stages[at + 1]?.time ?? 1].map((part) => time + part * step);
      if (stage.from !== (stages[at - 1]?.to ?? 0)) {
        state.set(registers[stage.from]);
        store.changed();
      }
      for (const hook of hooks) hook.beforeStage?.(stage, now, step);
      this.rates.run(now).forEach((values, n) => {
        shell.project(values);
        slopes.set(values, this.moving[n] * shell.length);
      });
      applyStage(stage, registers, slopes, step);
      state.set(registers[stage.to]);
      this.settle(next);
      for (const hook of hooks) hook.afterStage?.(stage, next, step);
      registers[stage.to].set(state);
    });
    finishStep(integrator, registers);
    this.unit = this.pace.unitStep(time + step);
    return this.points;
  }

  contains(point: Triple): boolean {
    const { inner, outer } = this.shell.ray;
    const radius = Math.hypot(...point);
    return radius >= (1 - ON_FACE) * inner && radius <= (1 + ON_FACE) * outer;
  }

  reducer(quantities: readonly Expr[], region: Expr = ONE): (time: number) => Reduction[] {
    const { ray, shares } = this.shell;
    const algebra = this.algebraOf([region, ...quantities]);
    const volumes = shares.flatMap((share) =>
      ray.weights.map((weight, i) => 4 * Math.PI * share * weight * ray.radii[i] ** 2),
    );
    return (time) => reduceOver(volumes, algebra.run(time));
  }

  interpolator(quantities: readonly Expr[]): ReturnType<Domain['interpolator']> {
    return interpolatorOn(this.store, quantities);
  }

  /** The axes of the patch are r, θ and φ, and it leaves out the faces. */
  sampler(quantities: readonly Expr[]): (time: number) => Patch[] {
    const { ray, directions } = this.shell;
    const algebra = this.algebraOf(quantities);
    const axes = [ray.radii.slice(1, -1), directions?.thetas ?? [0], directions?.phis ?? [0]];
    const isNode = (_: number, at: number): boolean => ray.weights[at % ray.length] > 0;
    return (time) => [
      {
        level: 0,
        coordinates: axes.map((axis) => Float64Array.from(axis)),
        values: algebra.run(time).map((values) => values.filter(isNode)),
      },
    ];
  }

  assigner(values: ReadonlyMap<string, Expr>): (time: number) => void {
    const { store } = this;
    const stored = [...values].filter(([name]) => store.components.includes(name));
    const algebra = this.algebraOf(stored.map(([, value]) => value));
    return (time) => {
      algebra.run(time).forEach((found, n) => {
        this.shell.project(found);
        store.array(store.components.indexOf(stored[n][0])).set(found);
      });
      this.settle(time);
    };
  }

  save(): SavedState {
    return {
      fields: this.store.state.slice(),
      unit: Float64Array.of(this.unit),
      ...saveHooks(this.hooks),
    };
  }

  restore(saved: SavedState): void {
    if (saved.fields?.length !== this.store.state.length || !saved.unit)
      throw new InputError('the saved state belongs to another grid or system');
    this.store.state.set(saved.fields);
    this.store.changed();
    [this.unit] = saved.unit;
    restoreHooks(this.hooks, saved);
  }

  private algebraOf(quantities: readonly Expr[]): Algebra {
    const algebra = new Algebra(
      this.store,
      quantities.map((each) => this.store.carry(each)),
    );
    this.kernels.push(algebra.kernel);
    return algebra;
  }

  /** Completes a new state, and refuses one that is not finite. */
  private settle(time: number): void {
    const { store, shell } = this;
    store.components.forEach((name, component) => {
      store.completeFaces(component, this.solved.has(component));
      const values = store.array(component);
      for (let start = 0; start < shell.length; start += shell.ray.length) {
        for (let at = start + 1; at < start + shell.ray.length - 1; at++) {
          if (!Number.isFinite(values[at]))
            throw new NonFiniteError(name, shell.positionOf(at), time);
        }
      }
    });
  }
}
