/** Checks equations at points, with no grid, against a solution that is known at all times. */
import { initialValues, type Problem } from '@lapse/core';
import {
  evaluator,
  field,
  partial,
  substituteFields,
  subtract,
  TIME_AXIS,
  type Expr,
} from '@lapse/tensor';
import { seededRandom } from './random.js';
import { symbolicSetup } from './symbolic.js';

export interface Sampling {
  /** The points lie in a cube about (x, y, z, t). */
  readonly centre?: readonly [x: number, y: number, z: number, t: number];
  readonly halfWidth?: number;
  readonly count?: number;
  readonly seed?: number;
}

/**
 * For each component, the largest difference between its right-hand side and the time derivative of
 * the problem's initial data; and for each constraint, its largest size. All vanish for a solution.
 */
export function exactResiduals(problem: Problem, sampling: Sampling = {}): Record<string, number> {
  const { centre = [2, 1.5, 1, 0], halfWidth = 0.5, count = 5, seed = 1 } = sampling;
  const { system, initialData } = symbolicSetup(problem);
  const { values } = initialValues(system, initialData);
  const named = [
    ...[...system.rates].map(([name, rate]): [string, Expr] => [
      name,
      subtract(rate, partial(field(name), TIME_AXIS)),
    ]),
    ...[...system.constraints()].flatMap(([name, { components }]) =>
      components.map((part): [string, Expr] => [name, part]),
    ),
  ];
  const { inputs, run } = evaluator(
    named.map(([, residual]) => residual).map(substituteFields((name) => values.get(name))),
  );
  const random = seededRandom(seed);
  const largest: Record<string, number> = {};
  for (let sample = 0; sample < count; sample++) {
    const point = centre.map((middle) => middle + halfWidth * random());
    run(inputs.map(({ name }) => point['xyzt'.indexOf(name)])).forEach((residual, at) => {
      const [name] = named[at];
      largest[name] = Math.max(largest[name] ?? 0, Math.abs(residual));
    });
  }
  return largest;
}
