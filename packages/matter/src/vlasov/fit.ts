/** A grid would silently cut a distribution off, or impose its symmetries, so both are tested. */
import { InputError, type Domain } from '@lapse/core';
import { dot } from '@lapse/numerics';
import type { Distribution, Vector } from './distribution.js';

/** Points along each coordinate of the support; the angles then include all the axes. */
const OUTLINE = 9;

const shown = (point: Vector): string => point.map((x) => Number(x.toFixed(4))).join(', ');

export function requireWithin({ chart }: Distribution, domain: Domain): void {
  for (let n = 0; n < OUTLINE ** 3; n++) {
    const position = chart.position(
      chart.ranges.map(
        ([from, to], a) =>
          from + ((to - from) * (Math.floor(n / OUTLINE ** a) % OUTLINE)) / (OUTLINE - 1),
      ),
    );
    if (!domain.contains(position))
      throw new InputError(`the distribution reaches outside the grid, to (${shown(position)})`);
  }
}

const scaling = ([x, y, z]: Vector): Vector[] => [
  [x, 0, 0],
  [0, y, 0],
  [0, 0, z],
];

export function requireSymmetric(
  distribution: Distribution,
  particles: readonly (readonly [position: Vector, momentum: Vector])[],
  { symmetry }: Domain,
  mayRotate: boolean,
): void {
  const { rotations = 'none', flips = [] } = symmetry ?? {};
  const operations = flips
    .slice(1)
    .map((signs): [string, Vector[]] => [
      `(x, y, z) → (${signs.map((sign, a) => (sign < 0 ? '−' : '') + 'xyz'[a]).join(', ')})`,
      scaling(signs),
    ]);
  if (rotations !== 'none')
    operations.push([
      'rotations about the z axis',
      [
        [0.6, -0.8, 0],
        [0.8, 0.6, 0],
        [0, 0, 1],
      ],
    ]);
  if (rotations === 'spherical')
    operations.push([
      'rotations about the origin',
      [
        [1, 0, 0],
        [0, 0.6, -0.8],
        [0, 0.8, 0.6],
      ],
    ]);
  if (!mayRotate) operations.push(['a reversal of the sense of rotation', scaling([1, -1, 1])]);
  for (const [name, [a, b, c]] of operations) {
    const carried = (vector: Vector): Vector => [dot(a, vector), dot(b, vector), dot(c, vector)];
    for (const [position, momentum] of particles) {
      const here = distribution.cartesianValueAt(position, momentum);
      const there = distribution.cartesianValueAt(carried(position), carried(momentum));
      if (Math.abs(there - here) > 1e-6 * here)
        throw new InputError(
          `the grid assumes symmetry under ${name}, but the distribution lacks it`,
        );
    }
  }
}
