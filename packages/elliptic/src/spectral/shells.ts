/** Charts between two spheres that need not have the same centre. */
import { formula, InputError } from '@lapse/core';
import { dot, norm } from '@lapse/numerics';
import { add, multiply, sum } from '@lapse/tensor';
import { latitude, radialMap, type Chart } from './charts.js';
import type { Point } from './pullback.js';

export interface Sphere {
  readonly centre: Point;
  readonly radius: number;
}

/** The numbers of points to start with; by default 32, 16 and 8. */
export interface ShellPoints {
  readonly points?: number;
  readonly polar?: number;
  readonly azimuthal?: number;
}

export interface Shell extends ShellPoints {
  /** A radius of 0 makes the chart a ball. */
  readonly inner: Sphere;
  /** Its radius may be infinite. */
  readonly outer: Sphere;
  /** The polar axis, if the centres coincide; by default z. */
  readonly axis?: Point;
}

const along = (start: Point, length: number, [x, y, z]: Point): Point => [
  start[0] + length * x,
  start[1] + length * y,
  start[2] + length * z,
];

const unit = (vector: Point): Point => along([0, 0, 0], 1 / norm(vector), vector);

/** Three orthonormal vectors, of which the last lies along the axis. */
function frameAbout(axis: Point): Point[] {
  const e = unit(axis);
  const seed: Point = Math.abs(e[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0];
  const f = unit(along(seed, -dot(seed, e), e));
  return [f, [e[1] * f[2] - e[2] * f[1], e[2] * f[0] - e[0] * f[2], e[0] * f[1] - e[1] * f[0]], e];
}

/**
 * Spherical coordinates of y, carried to x = pole + (y + b y²) / (1 + 2 b·y + b² y²). That map is
 * conformal and takes spheres to spheres; b points along the axis, and is zero for a concentric
 * shell. The radius of y is logarithmic, except in a ball and out to infinity.
 */
export function shellChart(shell: Shell): Chart {
  const { inner, outer, points, polar = 16, azimuthal = 8 } = shell;
  const offset = along(outer.centre, -1, inner.centre);
  const distance = outer.radius < Infinity ? norm(offset) : 0;
  if (!(inner.radius >= 0 && distance + inner.radius < outer.radius))
    throw new InputError('the inner sphere of a shell must lie within the outer one');
  const isEccentric = distance > 1e-12 * outer.radius;
  const frame = frameAbout(isEccentric ? offset : (shell.axis ?? [0, 0, 1]));
  // The pole and its image at y = ∞ are inverse points of both spheres.
  const sigma = distance && distance / (inner.radius ** 2 + distance ** 2 - outer.radius ** 2);
  const root = Math.sqrt(1 - (2 * inner.radius * sigma) ** 2);
  const [shift, b] = [(2 * inner.radius ** 2 * sigma) / (1 + root), sigma / root];
  const pole = along(inner.centre, shift, frame[2]);
  const [least, greatest] = [inner.radius, distance + outer.radius].map((end) =>
    end < Infinity ? (end - shift) / (1 - b * (end - shift)) : end,
  );
  const { axis, radius, locate, farScale } = radialMap({
    points,
    inner: least,
    outer: greatest,
    scale: least || 1,
    logarithmic: least > 0 && greatest < Infinity,
  });

  const height = formula('radius * sin(pi * y / 2)', { radius });
  const stretch = formula('1 / (1 + 2 * b * height + (b * radius)^2)', { b, height, radius });
  const local = [
    'radius * cos(pi * y / 2) * cos(z)',
    'radius * cos(pi * y / 2) * sin(z)',
    'height + b * radius^2',
  ].map((text) => multiply(stretch, formula(text, { radius, height, b })));
  return {
    axes: [axis, { points: polar }, { points: azimuthal, periodic: true }],
    rotations: [],
    position: pole.map((at, i) =>
      add(at, sum(local.map((each, a) => multiply(frame[a][i], each)))),
    ),
    locate(x, y, z) {
      const [u, v, w] = frame.map((each) => dot(each, along([x, y, z], -1, pole)));
      const square = u * u + v * v + w * w;
      const size = Math.sqrt(square / (1 - 2 * b * w + b * b * square));
      return [locate(size), latitude(Math.hypot(u, v), w - b * square), Math.atan2(v, u)];
    },
    farScale,
  };
}

export interface TwoCentres extends ShellPoints {
  /** The two spheres that are left out. */
  readonly inner: readonly [Sphere, Sphere];
  /** By default, infinity. */
  readonly outer?: Sphere;
  /** Series in angle converge as the powers of this; from 0.58, where the shells barely meet, to 0.9. */
  readonly reach?: number;
}

/**
 * Three overlapping shells that cover the outside of two spheres: one around each, and one around
 * both. Up to a conformal map they are alike, each with the other two centres on opposite sides of it.
 */
export function twoCentreCharts(layout: TwoCentres): Chart[] {
  const { inner, outer, reach = 0.63, ...points } = layout;
  const line = along(inner[1].centre, -1, inner[0].centre);
  const [separation, axis] = [norm(line), unit(line)];
  if (!(reach >= 0.58 && reach <= 0.9)) throw new InputError('reach must lie between 0.58 and 0.9');
  const [near, far] = [1 + reach, 1 - reach].map((each) => (2 * separation * reach) / each);
  if (!inner.every(({ radius }) => radius < separation - near)) {
    const least = (separation / (separation - near)).toPrecision(3);
    throw new InputError(`the centres must lie more than ${least} times either radius apart`);
  }
  const envelopes = inner.map(({ centre }, n) => ({
    centre: along(centre, ((n ? 1 : -1) * (far - near)) / 2, axis),
    radius: (far + near) / 2,
  }));
  const needed = Math.max(
    ...envelopes.map(
      ({ centre, radius }) => radius + norm(along(centre, -1, outer?.centre ?? centre)),
    ),
  );
  if (outer && !(needed < outer.radius))
    throw new InputError(`the outer radius must exceed ${needed.toPrecision(4)} for these centres`);
  const middle = along(inner[0].centre, separation / 2, axis);
  return [
    ...inner.map((each, n) => shellChart({ ...points, inner: each, outer: envelopes[n] })),
    shellChart({
      ...points,
      inner: { centre: middle, radius: separation / (2 * reach) },
      outer: outer ?? { centre: middle, radius: Infinity },
      axis,
    }),
  ];
}
