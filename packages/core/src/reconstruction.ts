/** How a grid finds the flux of a balance law through the face between two points. */
import { add, call, divide, linear, multiply, power, subtract, type Expr } from '@lapse/tensor';
import { component } from './plugin.js';

/** One component of a balance law at one point, for one direction. */
export interface FluxPoint {
  readonly value: Expr;
  readonly flux: Expr;
  /** The size of the fastest characteristic speed. */
  readonly speed: Expr;
}

/** A conservative finite difference (Shu and Osher 1989): values are those at points, not means. */
export interface Reconstruction {
  /** How many points it needs on each side of a face. */
  readonly reach: number;
  /** The face lies in the middle of the points, which ascend. */
  faceFlux(points: readonly FluxPoint[]): Expr;
}

/** Splits the flux into parts that move each way, and extrapolates each from upwind to the face. */
const laxFriedrichs = (
  reach: number,
  extrapolate: (upwindFirst: readonly Expr[]) => Expr,
): Reconstruction => ({
  reach,
  faceFlux(points) {
    const fastest = points.map(({ speed }) => speed).reduce((a, b) => call('max', a, b));
    const moving = (sign: number): Expr[] =>
      points.map(({ value, flux }) => add(flux, multiply(sign, fastest, value)));
    const [forward, backward] = [moving(1), moving(-1).reverse()];
    return divide(add(extrapolate(forward.slice(0, -1)), extrapolate(backward.slice(0, -1))), 2);
  },
});

/** It only prevents 0/0, so the weights do not depend on the units of the field. */
const TINY = 1e-100;

const combine = (weights: readonly number[], values: readonly Expr[]): Expr =>
  linear(weights.map((weight, at) => [weight, values[at]]));

/** For each run of three points: six times its parabola at the face, its slope, its ideal weight. */
const PARABOLAS = [
  { value: [2, -7, 11], slope: [1, -4, 3], ideal: 0.1 },
  { value: [-1, 5, 2], slope: [1, 0, -1], ideal: 0.6 },
  { value: [2, 5, -1], slope: [3, -4, 1], ideal: 0.3 },
];

function weightedParabolas(line: readonly Expr[]): Expr {
  const runs = PARABOLAS.map((_, at) => line.slice(at, at + 3));
  const roughness = PARABOLAS.map(({ slope }, at) =>
    linear([
      [13 / 12, power(combine([1, -2, 1], runs[at]), 2)],
      [1 / 4, power(combine(slope, runs[at]), 2)],
    ]),
  );
  const contrast = call('abs', subtract(roughness[0], roughness[2]));
  const weights = PARABOLAS.map(({ ideal }, at) =>
    multiply(ideal, add(1, power(divide(contrast, add(roughness[at], TINY)), 2))),
  );
  const terms = PARABOLAS.map(({ value }, at) => multiply(weights[at], combine(value, runs[at])));
  return divide(add(...terms), multiply(6, add(...weights)));
}

export const wenoZ = component({
  kind: 'reconstruction',
  name: 'weno-z',
  description: 'Fifth order where smooth, and without oscillations at shocks (Borges et al. 2008)',
  create: () => laxFriedrichs(3, weightedParabolas),
});

export const minmod = component({
  kind: 'reconstruction',
  name: 'minmod',
  description: 'Second order, with the gentler of two slopes: diffusive, but the most robust',
  create: () =>
    laxFriedrichs(2, ([before, here, after]) => {
      const [a, b] = [subtract(here, before), subtract(after, here)];
      const slope = add(call('max', 0, call('min', a, b)), call('min', 0, call('max', a, b)));
      return add(here, divide(slope, 2));
    }),
});
