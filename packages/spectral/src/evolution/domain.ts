import {
  InputError,
  NonFiniteError,
  registerCount,
  type Discretisation,
  type Domain,
  type InitialValues,
  type Patch,
  type Reduction,
  type SavedState,
} from '@lapse/core';
import type { Batch, Engine, Kernel, Triple } from '@lapse/kernels';
import { doubleDoubles, type DoubleDouble } from '@lapse/numerics';
import { ONE, type Expr } from '@lapse/tensor';
import type { Stencil } from '../basis/line.js';
import { DOUBLE_DIGITS, DOUBLE_DOUBLE_DIGITS, type Layout } from '../layout.js';
import { Evaluation } from './evaluation.js';
import { setInitialState } from './initial-state.js';
import { Machine, read, type Buffer, type Precision } from './machine.js';
import { Operators } from './operators.js';
import { Propagator, requirePropagator } from './propagator.js';
import { stageKernel, Stepper } from './stepper.js';

/** The step at Courant factor 1, times the fastest rate. At 0.25 every standard integrator is stable. */
const UNIT_STEP = 6;
/** The Courant factor of the steps that a propagator is made of. */
const INNER_COURANT = 0.2;

/** A system on a line that includes its ends, and perhaps on the Gauss points of a sphere. */
export class CollocationDomain implements Domain {
  readonly description: string;
  readonly points: number;
  readonly bytes: number;
  readonly kernels: Kernel[];
  readonly precision: Precision;
  private readonly rates: Evaluation;
  private readonly stages: Kernel[];
  private opened?: { operators: Operators; stepper: Stepper; propagator?: Propagator };
  private unit: number;

  constructor(
    readonly layout: Layout,
    private readonly choices: Discretisation,
    private readonly propagates: boolean,
  ) {
    const { shape, xs, ys, points, length, sphere } = layout;
    if (shape.digits > DOUBLE_DOUBLE_DIGITS)
      throw new InputError(`an evolution has at most ${DOUBLE_DOUBLE_DIGITS} digits`, [
        ['grid', 'precision'],
      ]);
    if (propagates) requirePropagator(layout);
    this.precision = shape.digits > DOUBLE_DIGITS ? 'double-double' : 'double';
    const size = `${xs.length} points${sphere ? ` × ${ys.length} harmonics` : ''}`;
    this.description = `a ${shape.order ? 'vertex' : 'Chebyshev'} grid of ${size} in ${this.precision}`;
    this.points = points;
    this.unit = xs[xs.length - 1] - xs[xs.length - 2];
    this.rates = new Evaluation(layout, layout.rates, this.precision);
    this.stages = choices.integrator.stages.map((stage) => stageKernel(stage, this.precision));
    this.kernels = [this.rates.kernel, ...this.stages];
    const states = (registerCount(choices.integrator) + 1) * length + this.rates.storage * points;
    const matrices =
      xs.length * (shape.order ? 3 * shape.order : xs.length) + (propagates ? 4 * length ** 2 : 0);
    this.bytes = (states + matrices) * (this.precision === 'double' ? 8 : 16);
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
    if (propagator ? propagator.advance(step, INNER_COURANT * this.unit) : stepper.step(time, step))
      return this.points;
    const { components, xs, ys } = this.layout;
    const at = Math.max(
      0,
      stepper.state[0].values.findIndex((value) => !Number.isFinite(value)),
    );
    const place = [xs[at % xs.length], ys[Math.floor(at / xs.length) % ys.length], 0];
    throw new NonFiniteError(components[Math.floor(at / this.points)], place, time + step);
  }

  contains([x, y, z]: Triple): boolean {
    const { line, sphere } = this.layout;
    return x >= line.lower && x <= line.upper && Math.abs(y) <= (sphere ? 1 : 0) && z === 0;
  }

  /** The volume element is dx dy. */
  reducer(quantities: readonly Expr[], region: Expr = ONE): (time: number) => Reduction[] {
    const sample = this.sampler([region, ...quantities]);
    let volumes: number[] | undefined;
    return (time) => {
      const [
        {
          values: [inside, ...rest],
        },
      ] = sample(time);
      if (!volumes) {
        const lengths = this.parts.operators.line.quadrature();
        volumes = (this.layout.sphere?.weights ?? [1]).flatMap((weight) =>
          lengths.map((length) => weight * length),
        );
      }
      return rest.map((values) => {
        const total = {
          min: Infinity,
          max: -Infinity,
          integral: 0,
          integralOfSquare: 0,
          volume: 0,
        };
        volumes?.forEach((volume, at) => {
          if (!(inside[at] > 0)) return;
          total.min = Math.min(total.min, values[at]);
          total.max = Math.max(total.max, values[at]);
          total.integral += volume * values[at];
          total.integralOfSquare += volume * values[at] ** 2;
          total.volume += volume;
        });
        return total;
      });
    };
  }

  /** Between the Gauss points, a quantity is taken to have the spin weight of the fields. */
  interpolator(
    quantities: readonly Expr[],
  ): (points: readonly Triple[], time: number) => number[][] {
    const probe = this.probe(quantities);
    return (points, time) => {
      const valuesAt = probe(time);
      return points.map(([x, y]) => valuesAt(x, this.layout.sphere?.interpolation(y) ?? [1]));
    };
  }

  /** Gives each quantity at any x, summed over the Gauss points with any weights. */
  probe(
    quantities: readonly Expr[],
  ): (time: number) => (x: number, weights: readonly number[]) => number[] {
    const evaluate = this.evaluation(quantities);
    const stencils = new Map<number, Stencil<DoubleDouble>>();
    return (time) => {
      const result = evaluate(time);
      const { line, machine } = this.parts.operators;
      const { of, add, multiply } = machine.numbers;
      return (x, angular) => {
        const { first, weights } = stencils.get(x) ?? line.interpolation(x);
        stencils.set(x, { first, weights });
        const along = (start: number): DoubleDouble =>
          weights.reduce(
            (sum, weight, i) => add(sum, multiply(weight, read(result, start + first + i))),
            of(0),
          );
        return quantities.map((_, at) =>
          angular.reduce(
            (sum, weight, j) => sum + weight * along(at * this.points + j * line.nodes.length).high,
            0,
          ),
        );
      };
    };
  }

  sampler(quantities: readonly Expr[]): (time: number) => Patch[] {
    const { points, xs, ys } = this.layout;
    const evaluate = this.evaluation(quantities);
    return (time) => {
      const [{ values: all }] = evaluate(time);
      const values = quantities.map((_, at) => all.slice(at * points, (at + 1) * points));
      return [
        { level: 0, coordinates: [xs, ys, [0]].map((axis) => Float64Array.from(axis)), values },
      ];
    };
  }

  assigner(values: ReadonlyMap<string, Expr>): (time: number) => void {
    const { points, components } = this.layout;
    const evaluate = this.evaluation([...values.values()]);
    return (time) =>
      evaluate(time).forEach(({ values: all }, part) =>
        [...values.keys()].forEach((name, at) =>
          this.parts.stepper.state[part].values.set(
            all.subarray(at * points, (at + 1) * points),
            components.indexOf(name) * points,
          ),
        ),
      );
  }

  save(): SavedState {
    const [fields, low] = this.parts.stepper.state.map(({ values }) => values.slice());
    return { fields, ...(low && { low }), unit: Float64Array.of(this.unit) };
  }

  restore({ fields, low, unit }: SavedState): void {
    const { state } = this.parts.stepper;
    if (fields?.length !== this.layout.length || !unit || state.length !== (low ? 2 : 1))
      throw new InputError('the saved state belongs to another grid, system or precision');
    state.forEach(({ values }, part) => values.set(part ? low : fields));
    this.unit = unit[0];
  }

  private get parts(): NonNullable<CollocationDomain['opened']> {
    if (!this.opened) throw new Error('the domain is not open yet');
    return this.opened;
  }

  private evaluation(quantities: readonly Expr[]): (time: number) => Buffer {
    const evaluation = new Evaluation(this.layout, this.layout.reduce(quantities), this.precision);
    this.kernels.push(evaluation.kernel);
    const batches = new Map<Buffer, Batch>();
    let result: Buffer | undefined;
    return (time) => {
      const { operators, stepper } = this.parts;
      if (!result) {
        evaluation.open(operators);
        result = operators.machine.allocate(quantities.length * this.points);
      }
      const batch =
        batches.get(stepper.state) ??
        operators.machine.engine.batch([evaluation.calls(stepper.state, result)]);
      batches.set(stepper.state, batch);
      evaluation.setTime(time);
      batch.run();
      return result;
    };
  }
}
