/** What initial data and analyses need to know of these grids. */
import { blaming, InputError, type Setup } from '@lapse/core';
import { ONE, type Expr } from '@lapse/tensor';
import { harmonics, type Sphere } from './basis/sphere.js';
import type { CollocationDomain } from './evolution/domain.js';
import { isCollocation, shapeOf } from './grids.js';
import { Layout } from './layout.js';

/** Refuses, as a fault of the option `l`, a harmonic that the grid does not hold. */
export function requireDegree(sphere: Sphere | undefined, l: number): Sphere {
  if (sphere?.degrees.includes(l)) return sphere;
  const refuse = (cause: string): never => {
    throw new InputError(cause, [['l']]);
  };
  if (!sphere) return refuse('this grid has no harmonics; give it l_max');
  const { spin, m, highest } = sphere.shape;
  if (l < Math.abs(spin)) refuse(`there is no harmonic with l < |s|: l = ${l}, s = ${spin}`);
  if (l < Math.abs(m)) refuse(`there is no harmonic with |m| > l: l = ${l}, m = ${m}`);
  return refuse(`l = ${l} lies beyond the grid's l_max, ${highest}`);
}

export const layoutOf = (setup: Setup, user: string): Layout =>
  blaming(['grid'], () => new Layout(shapeOf(setup, user), setup.system));

/** The grid's harmonic of degree `l` as a function of y, with ∫ Y² dy = 1; without `l`, 1. */
export function harmonicOf(setup: Setup, l?: number): Expr {
  if (l === undefined) return ONE;
  const { shape, degrees } = requireDegree(layoutOf(setup, 'a harmonic').sphere, l);
  return harmonics(shape)[degrees.indexOf(l)];
}

export interface RadialProbes {
  readonly lower: number;
  readonly upper: number;
  /** The relative size of round-off. */
  readonly epsilon: number;
  /** Gives the amplitudes of harmonic `l` in the quantities; a grid without harmonics needs no `l`. */
  amplitudes(quantities: readonly Expr[], l?: number): (time: number) => (x: number) => number[];
  /** Gives ∫ dy of quantities that are products of two fields. */
  sphereIntegrals(quantities: readonly Expr[]): (time: number) => (x: number) => number[];
}

export function radialProbes(setup: Setup): RadialProbes {
  shapeOf(setup, 'this analysis');
  const domain = setup.domain as CollocationDomain;
  const { line, sphere } = domain.layout;
  const weighted = (
    quantities: readonly Expr[],
    weights: readonly number[],
  ): ReturnType<RadialProbes['amplitudes']> => {
    const probe = domain.probe(quantities);
    return (time) => {
      const valuesAt = probe(time);
      return (x) => valuesAt(x, weights);
    };
  };
  return {
    lower: line.lower,
    upper: line.upper,
    epsilon: Number.EPSILON ** (domain.precision === 'double' ? 1 : 2),
    amplitudes(quantities, l) {
      if (l !== undefined) return weighted(quantities, requireDegree(sphere, l).projection(l));
      if (sphere) throw new InputError('give the harmonic to be observed', [['l']]);
      return weighted(quantities, [1]);
    },
    sphereIntegrals: (quantities) => weighted(quantities, sphere?.weights ?? [1]),
  };
}

/** Observers along the x axis of any grid. Only collocation grids have harmonics. */
export function lineProbes(setup: Setup): Omit<RadialProbes, 'sphereIntegrals'> {
  const { lower, upper } = setup.grid.extent ?? {};
  if (isCollocation(setup.grid) || lower === undefined || upper === undefined)
    return radialProbes(setup);
  return {
    lower,
    upper,
    epsilon: Number.EPSILON,
    amplitudes(quantities, l) {
      if (l !== undefined) throw new InputError('this grid has no harmonics', [['l']]);
      const interpolate = setup.domain.interpolator(quantities);
      return (time) => (x) => interpolate([[x, 0, 0]], time)[0];
    },
  };
}
