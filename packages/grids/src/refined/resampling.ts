/**
 * Prolongation and restriction, one axis at a time. They work on packed arrays, in which the
 * component runs fastest, so that even the thinnest ghost layer fills whole vectors.
 */
import {
  entry,
  span,
  stencilWeights,
  type Assignment,
  type Kernel,
  type Triple,
} from '@lapse/kernels';
import { linear } from '@lapse/tensor';
import { sizeOf, withRange, type Box } from '../blocks/box.js';
import { RESULT, STATE } from '../blocks/scheme.js';

/** Group n reads `width` points from `n × sourceStep + sourceStart`, and writes `targetStep` points. */
export interface Resampling {
  readonly kernel: Kernel;
  readonly width: number;
  readonly sourceStep: number;
  readonly sourceStart: number;
  readonly targetStep: number;
  readonly targetStart: number;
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
export const prolongation = (width: number): Resampling => ({
  kernel: interpolationKernel('prolong', width, [-0.25, 0.25]),
  width,
  sourceStep: 1,
  sourceStart: 1 - width / 2,
  targetStep: 2,
  targetStart: 1,
});

export const restriction = (width: number): Resampling => ({
  kernel: interpolationKernel('restrict', width, [0]),
  width,
  sourceStep: 2,
  sourceStart: 1 - width / 2,
  targetStep: 1,
  targetStart: 0,
});

/** How to find the values in a box from those of another level. */
export interface Route {
  readonly method: Resampling;
  readonly target: Box;
  /** In the order in which they are resampled. */
  readonly axes: readonly number[];
  /** The source, and what is known after each axis. The last one holds the target. */
  readonly boxes: readonly Box[];
}

export function routeTo(target: Box, method: Resampling, extended: readonly number[]): Route {
  const { width, sourceStep, sourceStart, targetStep, targetStart } = method;
  const groupOf = (index: number): number => Math.floor((index - targetStart) / targetStep);
  const ranges = extended.map((axis) => {
    const [first, last] = [groupOf(target.lower[axis]), groupOf(target.upper[axis] - 1)];
    const read = [first * sourceStep + sourceStart, last * sourceStep + sourceStart + width];
    const written = [first * targetStep + targetStart, (last + 1) * targetStep + targetStart];
    return { axis, read, written, growth: (written[1] - written[0]) / (read[1] - read[0]) };
  });
  // The axis that shrinks the array most goes first.
  ranges.sort((a, b) => a.growth - b.growth || b.axis - a.axis);
  const boxes = [
    ranges.reduce((box, { axis, read }) => withRange(box, axis, read[0], read[1]), target),
  ];
  for (const { axis, written } of ranges)
    boxes.push(withRange(boxes[boxes.length - 1], axis, written[0], written[1]));
  return { method, target, axes: ranges.map(({ axis }) => axis), boxes };
}

/** For one pass over packed arrays: the values before the axis, the groups, and the rows after it. */
export function loopOf({ method, axes, boxes }: Route, pass: number, packed: number): Triple {
  const [axis, size] = [axes[pass], sizeOf(boxes[pass + 1])];
  const product = (some: number[]): number => some.reduce((total, n) => total * n, 1);
  return [
    packed * product(size.slice(0, axis)),
    size[axis] / method.targetStep,
    product(size.slice(axis + 1)),
  ];
}
