/**
 * Prolongation and restriction, one axis at a time. They work on packed arrays, in which the
 * component runs fastest, so that even the thinnest ghost layer fills whole vectors.
 */
import { entry, span, stencilWeights, type Assignment, type Kernel } from '@lapse/kernels';
import { add, call, linear, multiply, subtract, type Expr } from '@lapse/tensor';
import { withRange, type Box } from '../blocks/box.js';
import { RESULT, STATE } from '../blocks/scheme.js';

/** Group n reads `width` points from `n × sourceStep + sourceStart`, and writes `targetStep` points. */
export interface Resampling {
  readonly kernel: Kernel;
  /** For each point of a group of several, a kernel that writes it alone. */
  readonly singles: readonly Kernel[];
  readonly width: number;
  readonly sourceStep: number;
  readonly sourceStart: number;
  readonly targetStep: number;
  readonly targetStart: number;
  /** Then the order of the axes matters beyond round-off. */
  readonly isNonlinear?: boolean;
}

/** The kernel's "components" are neighbours along the axis. `places` count from the middle. */
function interpolationKernel(name: string, width: number, places: readonly number[]): Kernel {
  const assignments = places.map((place, at): Assignment => {
    const weights = stencilWeights(span(0, width - 1), 0, (width - 1) / 2 + place);
    return [entry(RESULT, at), linear(weights.map((weight, n) => [weight, entry(STATE, n)]))];
  });
  return { name, passes: [{ assignments }] };
}

/** The two fine points between coarse points n and n + 1 share a stencil. */
const prolongation = (width: number): Resampling => ({
  kernel: interpolationKernel('prolong', width, [-0.25, 0.25]),
  singles: [-0.25, 0.25].map((place) => interpolationKernel('prolong', width, [place])),
  width,
  sourceStep: 1,
  sourceStart: 1 - width / 2,
  targetStep: 2,
  targetStart: 1,
});

const restriction = (width: number): Resampling => ({
  kernel: interpolationKernel('restrict', width, [0]),
  singles: [],
  width,
  sourceStep: 2,
  sourceStart: 1 - width / 2,
  targetStep: 1,
  targetStart: 0,
});

/** The monotonised central slope (van Leer 1977) about the second of three points. */
function limitedSlope(): Expr {
  const [a, b] = [0, 1].map((n) => subtract(entry(STATE, n + 1), entry(STATE, n)));
  const slopes = [multiply(2, a), multiply(2, b), multiply(0.5, add(a, b))];
  const [least, most] = (['min', 'max'] as const).map((name) =>
    slopes.reduce((x, y) => call(name, x, y)),
  );
  return add(call('max', 0, least), call('min', 0, most));
}

function splittingKernel(places: readonly number[]): Kernel {
  const assignments = places.map((place, at): Assignment => [
    entry(RESULT, at),
    add(entry(STATE, 1), multiply(place, limitedSlope())),
  ]);
  return { name: 'split', passes: [{ assignments }] };
}

export interface Methods {
  readonly prolongation: Resampling;
  readonly restriction: Resampling;
}

/** Two more points than the order keep second derivatives as accurate as the scheme's. */
export const polynomialMethods = (order: number): Methods => ({
  prolongation: prolongation(order + 2),
  restriction: restriction(order + 2),
});

/** A coarse cell is the mean of its fine ones, and no new extremes arise. They are of second order. */
export const conservativeMethods = (): Methods => ({
  prolongation: {
    kernel: splittingKernel([-0.25, 0.25]),
    singles: [-0.25, 0.25].map((place) => splittingKernel([place])),
    width: 3,
    sourceStep: 1,
    sourceStart: -1,
    targetStep: 2,
    targetStart: 0,
    isNonlinear: true,
  },
  restriction: restriction(2),
});

/** How to find the values in a box from those of another level. */
export interface Route {
  readonly method: Resampling;
  readonly target: Box;
  /** In the order in which they are resampled. */
  readonly axes: readonly number[];
  /** The source, and what is known after each axis. The last one is the target. */
  readonly boxes: readonly Box[];
}

const groupOf = ({ targetStart, targetStep }: Resampling, index: number): number =>
  Math.floor((index - targetStart) / targetStep);

/** Round-off depends on the order of the axes, so a part of a route is given the `order` of the whole. */
export function routeTo(
  target: Box,
  method: Resampling,
  extended: readonly number[],
  order?: readonly number[],
): Route {
  const { width, sourceStep, sourceStart } = method;
  const ranges = (order ?? extended).map((axis) => {
    const written = [target.lower[axis], target.upper[axis]];
    const [first, last] = [groupOf(method, written[0]), groupOf(method, written[1] - 1)];
    const read = [first * sourceStep + sourceStart, last * sourceStep + sourceStart + width];
    return { axis, read, written, growth: (written[1] - written[0]) / (read[1] - read[0]) };
  });
  // The axis that shrinks the array most goes first.
  if (!order && !method.isNonlinear) ranges.sort((a, b) => a.growth - b.growth || b.axis - a.axis);
  const boxes = [
    ranges.reduce((box, { axis, read }) => withRange(box, axis, read[0], read[1]), target),
  ];
  for (const { axis, written } of ranges)
    boxes.push(withRange(boxes[boxes.length - 1], axis, written[0], written[1]));
  return { method, target, axes: ranges.map(({ axis }) => axis), boxes };
}

/** Some groups in a row; `source` and `target` count from the first point that a pass reads and writes. */
export interface Run {
  readonly kernel: Kernel;
  readonly groups: number;
  readonly source: number;
  readonly target: number;
}

/** Covers a range with whole groups, and with single points at its ends. */
export function runsOf(method: Resampling, from: number, to: number): Run[] {
  const { kernel, singles, sourceStep, targetStep, targetStart } = method;
  const runs: Run[] = [];
  for (let at = from; at < to;) {
    const group = groupOf(method, at);
    const place = at - targetStart - group * targetStep;
    const whole = place === 0 ? Math.floor((to - at) / targetStep) : 0;
    runs.push({
      kernel: whole > 0 ? kernel : singles[place],
      groups: Math.max(whole, 1),
      source: (group - groupOf(method, from)) * sourceStep,
      target: at - from,
    });
    at += Math.max(whole * targetStep, 1);
  }
  return runs;
}
