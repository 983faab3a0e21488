import { formula } from '@lapse/core';
import type { Chart } from '@lapse/elliptic';
import { dot } from '@lapse/numerics';
import { linear } from '@lapse/tensor';
import type { Vector } from './bowen-york.js';

export const cross = ([a, b, c]: readonly number[], [d, e, f]: readonly number[]): Vector => [
  b * f - c * e,
  c * d - a * f,
  a * e - b * d,
];

const unit = (vector: readonly number[]): number[] => vector.map((v) => v / Math.hypot(...vector));

/**
 * The coordinates of Ansorg, Brügmann and Tichy (2004) about punctures at ±`focus`. The distances
 * to both are smooth in them, which they are not in Cartesian coordinates.
 */
export function twoPunctureChart(focus: Vector): Chart {
  const b = Math.hypot(...focus);
  const axis = unit(focus);
  const least = axis.map(Math.abs).indexOf(Math.min(...axis.map(Math.abs)));
  const second = unit(cross(axis, [0, 0, 0].with(least, 1)));
  const frame = [axis, second, cross(axis, second)];

  const names = { b, A: formula('(1 + x) / 2'), B: formula('y') };
  const rho = formula('2 * b * A / (1 - A^2) * (1 - B^2) / (1 + B^2)', names);
  const local = [
    formula('2 * b * (1 + A^2) / (1 - A^2) * B / (1 + B^2)', names),
    formula('rho * cos(z)', { rho }),
    formula('rho * sin(z)', { rho }),
  ];
  return {
    axes: [{ points: 20 }, { points: 20 }, { points: 8, periodic: true }],
    rotations: [],
    position: [0, 1, 2].map((i) => linear(local.map((part, a) => [frame[a][i], part]))),
    locate(...point) {
      const along = dot(frame[0], point) / b;
      const u = dot(frame[1], point) / b;
      const v = dot(frame[2], point) / b;
      const near = Math.sqrt((along - 1) ** 2 + u * u + v * v);
      const far = Math.sqrt((along + 1) ** 2 + u * u + v * v);
      const cosh = Math.max(1, (near + far) / 2);
      const cos = Math.max(-1, Math.min(1, along / cosh));
      const A = Math.sqrt((cosh - 1) / (cosh + 1));
      return [2 * A - 1, cos / (1 + Math.sqrt(1 - cos * cos)), Math.atan2(v, u)];
    },
  };
}
