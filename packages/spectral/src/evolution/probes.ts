/** What analyses, outputs and hooks see of a state. */
import type { Patch, Reduction } from '@lapse/core';
import type { Batch, Kernel, Triple } from '@lapse/kernels';
import type { DoubleDouble } from '@lapse/numerics';
import { ONE, type Expr } from '@lapse/tensor';
import type { Stencil } from '../basis/line.js';
import type { Layout } from '../layout.js';
import { reduceOver } from '../reduction.js';
import { Evaluation } from './evaluation.js';
import { read, type Buffer, type Precision } from './machine.js';
import type { Operators } from './operators.js';
import type { Stepper } from './stepper.js';

export abstract class Probes {
  readonly points: number;
  readonly kernels: Kernel[] = [];

  constructor(
    readonly layout: Layout,
    readonly precision: Precision,
  ) {
    this.points = layout.points;
  }

  protected abstract get parts(): { operators: Operators; stepper: Stepper };

  /** The volume element is dx dy. */
  reducer(quantities: readonly Expr[], region: Expr = ONE): (time: number) => Reduction[] {
    const sample = this.sampler([region, ...quantities]);
    let volumes: number[] | undefined;
    return (time) => {
      const [{ values }] = sample(time);
      if (!volumes) {
        const lengths = this.parts.operators.line.quadrature();
        volumes = (this.layout.sphere?.weights ?? [1]).flatMap((weight) =>
          lengths.map((length) => weight * length),
        );
      }
      return reduceOver(volumes, values);
    };
  }

  /** Between the Gauss points, a quantity has the spin weight of the fields, or an odd one. */
  interpolator(
    quantities: readonly Expr[],
  ): (points: readonly Triple[], time: number) => number[][] {
    const probe = this.probe(quantities);
    const odd = this.layout.reduce(quantities).map(this.layout.isOdd);
    return (points, time) => {
      const valuesAt = probe(time);
      return points.map(([x, y]) => {
        const byParity = (odd.includes(true) ? [false, true] : [false]).map((parity) =>
          valuesAt(x, this.layout.sphere?.interpolation(y, parity) ?? [1]),
        );
        return odd.map((parity, at) => byParity[Number(parity)][at]);
      });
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
