import { ConvergenceError } from '../errors.js';
import { leastSquares } from '../linear.js';
import { Matrix } from '../matrix.js';
import { dot, norm } from '../vectors.js';

export interface PowerLawFit {
  readonly exponent: number;
  /** With the sign of the values. */
  readonly amplitude: number;
  /** The root mean square of what the fit leaves of log |y|. */
  readonly residual: number;
}

/**
 * Fits y = A xᵖ exp(c₁/x + c₂/x² + …), with as many c as `corrections`, by least squares in log |y|.
 * The corrections take up a shifted origin and the subleading terms of a tail.
 */
export function fitPowerLaw(
  x: ArrayLike<number>,
  y: ArrayLike<number>,
  corrections = 0,
): PowerLawFit {
  const [places, values] = [Array.from(x), Array.from(y)];
  const terms = 2 + corrections;
  if (places.length < terms)
    throw new ConvergenceError(`this fit needs ${terms} samples, and has ${places.length}`);
  const sign = Math.sign(values[0]);
  if (!values.every((value, at) => sign * value > 0 && places[at] > 0))
    throw new ConvergenceError('a power law needs positive arguments and values of one sign');
  const rows = places.flatMap((place) => [
    1,
    Math.log(place),
    ...Array.from({ length: corrections }, (_, n) => (places[0] / place) ** (n + 1)),
  ]);
  const matrix = new Matrix(places.length, terms, Float64Array.from(rows));
  const logs = values.map((value) => Math.log(sign * value));
  const solution = leastSquares(matrix, logs);
  const misfit = norm(logs.map((log, at) => log - dot(matrix.row(at), solution)));
  return {
    exponent: solution[1],
    amplitude: sign * Math.exp(solution[0]),
    residual: misfit / Math.sqrt(places.length),
  };
}

/** The value at 1/r = 0 of the polynomial in 1/r that best fits; by default it meets every value. */
export function extrapolateToInfinity(
  radii: readonly number[],
  values: ArrayLike<number>,
  degree = radii.length - 1,
): number {
  const powers = Matrix.from(radii.length, degree + 1, (at, n) => (radii[0] / radii[at]) ** n);
  return leastSquares(powers, values)[0];
}
