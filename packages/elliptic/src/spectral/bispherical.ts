/** Charts that fit the surfaces of two bodies on the x axis, however close they are. */
import { formula, InputError } from '@lapse/core';
import { leastSquares, Matrix } from '@lapse/numerics';
import { evaluator, linear, type Expr } from '@lapse/tensor';
import { latitude, type Chart } from './charts.js';
import type { Point } from './pullback.js';
import type { ShellPoints } from './shells.js';

/** A deformed sphere, which mirrors in y and in z leave unchanged. */
export interface Body {
  /** On the x axis. */
  readonly centre: number;
  readonly radius: number;
  /** How the surface departs from the sphere, as `refitted` finds it. */
  readonly relief?: readonly number[];
}

export interface BisphericalCharts {
  /** The inside of each body. */
  readonly balls: readonly Chart[];
  /** From each surface to a plane between the bodies, on which infinity is one point. */
  readonly shells: readonly Chart[];
  /** A smooth function of x, y and z that falls as 1/r. Unknowns must be divided by it. */
  readonly weight: Expr;
  weightAt(x: number, y: number, z: number): number;
}

/** The relief is a series in cosᵏθ sinᵐθ cos mφ, up to degree 6 and with m = 0 or 2. */
const RELIEF = [0, 2].flatMap((m) => Array.from({ length: 7 - m }, (_, k) => ({ k, m })));

const reliefTerms = (y: number, z: number): number[] =>
  RELIEF.map(
    ({ k, m }) =>
      Math.sin((Math.PI * y) / 2) ** k * Math.cos((Math.PI * y) / 2) ** m * Math.cos(m * z),
  );

/** Each focus is the image of the other in both spheres. */
function fociOf(bodies: readonly Body[]): number[] {
  const [first, second] = bodies;
  const distance = second.centre - first.centre;
  if (!(first.radius > 0 && second.radius > 0 && first.radius + second.radius < Math.abs(distance)))
    throw new InputError('bispherical charts need two spheres that do not touch');
  const plane = (distance ** 2 + first.radius ** 2 - second.radius ** 2) / (2 * distance);
  const half = Math.sign(distance) * Math.sqrt(plane ** 2 - first.radius ** 2);
  return [first.centre + plane - half, first.centre + plane + half];
}

/**
 * The radial coordinate is q, the ratio of the distances to a body's own focus and to the other. It is
 * linear in the ball, and logarithmic from the surface to the plane q = 1.
 */
function chartOf(body: Body, [own, other]: number[], isBall: boolean, grid: ShellPoints): Chart {
  const { centre, radius, relief = RELIEF.map(() => 0) } = body;
  const span = other - own;
  const nearest = centre + Math.sign(span) * radius;
  const sphere = Math.log((nearest - own) / (other - nearest));
  const [along, across] = ['sin(pi * y / 2)', 'cos(pi * y / 2)'].map((text) => formula(text));
  const bumps = linear(
    RELIEF.map(({ k, m }, at) => [
      relief[at],
      formula('along^k * across^m * cos(m * z)', { along, across, k, m }),
    ]),
  );
  const q = formula(
    isBall ? 'exp(sphere + bumps) * (1 + x) / 2' : 'exp((sphere + bumps) * (1 - x) / 2)',
    { sphere, bumps },
  );
  const size = formula('q / (1 + q * (2 * along + q))', { q, along });
  const { points = 32, polar = 16, azimuthal = 8 } = grid;
  return {
    axes: [{ points }, { points: polar }, { points: azimuthal, periodic: true }],
    rotations: [],
    position: [
      'own + span * size * (along + q)',
      'span * size * across * cos(z)',
      'span * size * across * sin(z)',
    ].map((text) => formula(text, { own, span, size, q, along, across })),
    locate(x, y, z) {
      const [w, u, v] = [(x - own) / span, y / span, z / span];
      const rho2 = u * u + v * v;
      const logQ = Math.log((w * w + rho2) / ((w - 1) ** 2 + rho2)) / 2;
      const angles = [latitude(Math.sqrt(rho2), w - w * w - rho2), Math.atan2(v, u)] as const;
      const surface = reliefTerms(...angles).reduce((sum, t, at) => sum + relief[at] * t, sphere);
      return [isBall ? 2 * Math.exp(logQ - surface) - 1 : 1 - (2 * logQ) / surface, ...angles];
    },
  };
}

/**
 * Four charts that touch and cover all space. Infinity lies on an edge of both shells, where Chebyshev
 * points crowd. It needs no condition, since what is bounded times `weight` vanishes there.
 */
export function bisphericalCharts(
  bodies: readonly Body[],
  grid: ShellPoints = {},
): BisphericalCharts {
  const foci = fociOf(bodies);
  const [balls, shells] = [true, false].map((isBall) =>
    bodies.map((body, n) => chartOf(body, [foci[n], foci[1 - n]], isBall, grid)),
  );
  const [middle, half] = [(foci[0] + foci[1]) / 2, Math.abs(foci[1] - foci[0]) / 2];
  return {
    balls,
    shells,
    weight: formula('half / sqrt(half^2 + (x - middle)^2 + y^2 + z^2)', { middle, half }),
    weightAt: (x, y, z) => half / Math.hypot(half, x - middle, y, z),
  };
}

/** Rays through one quarter of a ball, by their two angular coordinates. */
const RAYS = Array.from({ length: 16 }, (_, n) => (2 * n + 1) / 16 - 1).flatMap((y) =>
  [1, 3, 5].map((n) => [y, (n * Math.PI) / 12] as const),
);

/** The point on each ray at a fraction of the way from the focus to the surface. */
export function pointsWithin({ position }: Chart, fraction: number): Point[] {
  const { inputs, run } = evaluator(position);
  return RAYS.map((angles) => {
    const place = [2 * fraction - 1, ...angles];
    const [x, y, z] = run(inputs.map(({ name }) => place['xyz'.indexOf(name)]));
    return [x, y, z];
  });
}

const STEP = 0.01;
/** A step of the surface is no longer than this, relative to its radius. */
const LONGEST = 0.1;

/** One Newton step of a body's surface towards the zero of `level`, which falls outwards in its ball. */
export function refitted(
  body: Body,
  ball: Chart,
  level: (point: Point) => number,
): { body: Body; change: number } {
  const [edge, within] = [1, 1 - STEP].map((fraction) => pointsWithin(ball, fraction).map(level));
  const steps = edge.map((value, n) => {
    const step = (STEP * value) / Math.max(within[n] - value, Number.MIN_VALUE);
    return Math.max(-LONGEST, Math.min(LONGEST, step));
  });
  const design = Matrix.of(RAYS.map((angles) => reliefTerms(...angles)));
  const added = leastSquares(design, steps);
  const relief = Array.from(added, (each, at) => each + (body.relief?.[at] ?? 0));
  return { body: { ...body, relief }, change: Math.max(...design.apply(added).map(Math.abs)) };
}
