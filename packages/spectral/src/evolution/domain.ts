import {
  InputError,
  NonFiniteError,
  registerCount,
  restoreHooks,
  saveHooks,
  type Discretisation,
  type Domain,
  type InitialValues,
  type SavedState,
  type StageHook,
} from '@lapse/core';
import type { Engine, Kernel, Triple } from '@lapse/kernels';
import { doubleDoubles } from '@lapse/numerics';
import { DOUBLE_DIGITS, DOUBLE_DOUBLE_DIGITS, requirePlainRates, type Layout } from '../layout.js';
import { replacements } from './hooks.js';
import { setInitialState } from './initial-state.js';
import { Machine } from './machine.js';
import { Operators } from './operators.js';
import { Probes } from './probes.js';
import { Propagator, requirePropagator } from './propagator.js';
import { Rates } from './rates.js';
import { crossingTime } from './speed-limit.js';
import { allStages, stageKernel, Stepper } from './stepper.js';

/** The step at Courant factor 1, times the fastest rate. At 0.25 every standard integrator is stable. */
const UNIT_STEP = 6;
/** The Courant factor of the steps that a propagator is made of. */
const INNER_COURANT = 0.2;

/** A system on a line that includes its ends, and perhaps on the Gauss points of a sphere. */
export class CollocationDomain extends Probes implements Domain {
  readonly description: string;
  readonly bytes: number;
  readonly dividesSteps: boolean;
  private readonly rates: Rates;
  private readonly hooks: StageHook[];
  private readonly crossingTime?: (time: number) => number;
  private readonly stages: Kernel[];
  private opened?: { operators: Operators; stepper: Stepper; propagator?: Propagator };
  private unit: number;

  constructor(
    layout: Layout,
    private readonly choices: Discretisation,
    private readonly propagates: boolean,
  ) {
    super(layout, layout.shape.digits > DOUBLE_DIGITS ? 'double-double' : 'double');
    const { shape, xs, ys, points, length, sphere } = layout;
    const { system, integrator } = choices;
    if (shape.digits > DOUBLE_DOUBLE_DIGITS)
      throw new InputError(`an evolution has at most ${DOUBLE_DOUBLE_DIGITS} digits`, [
        ['grid', 'precision'],
      ]);
    if (propagates) {
      requirePlainRates(system, 'a propagator');
      requirePropagator(layout);
    }
    const size = `${xs.length} points${sphere ? ` × ${ys.length} harmonics` : ''}`;
    this.description = `a ${shape.order ? 'vertex' : 'Chebyshev'} grid of ${size} in ${this.precision}`;
    this.dividesSteps = propagates;
    this.unit = xs[xs.length - 1] - xs[xs.length - 2];
    this.rates = new Rates(layout, choices, this.precision);
    this.stages = allStages(integrator).map((stage) => stageKernel(stage, this.precision));
    this.kernels.push(...this.rates.kernels, ...this.stages);
    if (propagates && this.rates.ends.length > 0)
      throw new InputError('a propagator takes no boundary conditions', [['grid', 'propagator']]);
    if (integrator.estimate && (propagates || system.members.some(({ set }) => set.hook)))
      throw new InputError('a step with a propagator or a solve cannot be taken back', [
        ['time', 'tolerance'],
      ]);
    this.hooks = [
      ...replacements(this, choices),
      ...system.members.flatMap(({ set }) => set.hook?.(this, system) ?? []),
    ];
    if (!propagates) this.crossingTime = crossingTime(this, system, layout);
    const states = (registerCount(integrator) + 1) * length + this.rates.interior.storage * points;
    const matrices =
      xs.length * (shape.order ? 3 * shape.order : xs.length) + (propagates ? 4 * length ** 2 : 0);
    this.bytes =
      (states + matrices) * (this.precision === 'double' ? 8 : 16) +
      this.hooks.reduce((total, { bytes = 0 }) => total + bytes, 0);
  }

  async open(engine: Engine): Promise<void> {
    const { layout, rates, stages } = this;
    await engine.prepare(this.kernels);
    const machine = new Machine(engine, this.precision, await doubleDoubles());
    const operators = new Operators(machine, layout);
    rates.open(operators);
    const stepper = new Stepper(machine, this.choices.integrator, rates, stages, layout);
    const propagator = this.propagates ? new Propagator(machine, layout, stepper) : undefined;
    this.opened = { operators, stepper, propagator };
  }

  initialise(initial: InitialValues, time: number): void {
    const { operators, stepper } = this.parts;
    setInitialState(stepper.state, initial, time, this.layout, operators);
    stepper.mirror();
    this.rates.startEnds(operators.machine, stepper.state, stepper.slopes, time);
    for (const hook of this.hooks) hook.start?.(time);
    if (this.crossingTime) return this.followSpeeds(time);
    const { lower, upper } = this.layout.line;
    const unit = UNIT_STEP / stepper.fastestRate(time);
    // Equations without eigenvalues, such as pure sources, set no limit of their own.
    if (unit < 1e6 * (upper - lower)) this.unit = unit;
  }

  unitStep(): number {
    return this.unit;
  }

  step(time: number, step: number): number {
    const { stepper, propagator } = this.parts;
    const isFinite = propagator
      ? propagator.advance(step, INNER_COURANT * this.unit)
      : stepper.step(time, step, this.hooks);
    if (!isFinite) {
      const at = stepper.state[0].values.findIndex((value) => !Number.isFinite(value));
      throw new NonFiniteError(...this.rates.locate(Math.max(0, at)), time + step);
    }
    this.followSpeeds(time + step);
    return this.points;
  }

  tryStep(time: number, step: number, tolerance: number): number {
    const { stepper } = this.parts;
    const error = stepper.attempt(time, step, this.hooks)
      ? stepper.errorOfAttempt(time, step)
      : NaN;
    if (error <= tolerance) {
      stepper.accept();
      this.followSpeeds(time + step);
    } else stepper.reject();
    return error;
  }

  contains([x, y, z]: Triple): boolean {
    const { line, sphere } = this.layout;
    return x >= line.lower && x <= line.upper && Math.abs(y) <= (sphere ? 1 : 0) && z === 0;
  }

  save(): SavedState {
    const [fields, low] = this.parts.stepper.state.map(({ values }) => values.slice());
    return {
      fields,
      ...(low && { low }),
      unit: Float64Array.of(this.unit),
      ...saveHooks(this.hooks),
    };
  }

  restore(saved: SavedState): void {
    const { fields, low, unit } = saved;
    const { state } = this.parts.stepper;
    if (fields?.length !== this.rates.length || !unit || state.length !== (low ? 2 : 1))
      throw new InputError('the saved state belongs to another grid, system or precision');
    state.forEach(({ values }, part) => values.set(part ? low : fields));
    this.unit = unit[0];
    restoreHooks(this.hooks, saved);
  }

  private followSpeeds(time: number): void {
    if (this.crossingTime) this.unit = this.crossingTime(time);
  }

  protected get parts(): NonNullable<CollocationDomain['opened']> {
    if (!this.opened) throw new Error('the domain is not open yet');
    return this.opened;
  }
}
