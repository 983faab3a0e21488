import { addScaled, dot, norm } from './vectors.js';

/** Returns its value on a vector, which it must leave unchanged. It may reuse the array it returns. */
export type LinearMap = (vector: Float64Array) => Float64Array;

export interface GmresOptions {
  /** An approximate inverse, applied from the right. It may differ from call to call. */
  readonly precondition?: LinearMap;
  /** Of the residual, relative to the right-hand side; by default 1e-10. */
  readonly tolerance?: number;
  /** By default 500. */
  readonly maxIterations?: number;
  /** The number of directions kept; by default 60. */
  readonly restart?: number;
}

export interface GmresResult {
  readonly solution: Float64Array;
  /** Relative to the right-hand side. */
  readonly residual: number;
  readonly iterations: number;
  readonly converged: boolean;
}

/** Solves `apply`(x) = `rhs` by flexible GMRES (Saad 1993), starting from zero. */
export function gmres(
  apply: LinearMap,
  rhs: Float64Array,
  options: GmresOptions = {},
): GmresResult {
  const { precondition, tolerance = 1e-10, maxIterations = 500, restart = 60 } = options;
  const solution = new Float64Array(rhs.length);
  const size = norm(rhs);
  let remainder = rhs;
  let error = size;
  let iterations = 0;
  const unfinished = (): boolean => error > tolerance * size && iterations < maxIterations;

  while (unfinished()) {
    const basis = [scaled(remainder.slice(), 1 / error)];
    const directions: Float64Array[] = [];
    const triangle: number[][] = [];
    const rotations: [cos: number, sin: number][] = [];
    const projected = [error];
    for (let k = 0; k < restart && unfinished(); k++, iterations++) {
      const direction = precondition?.(basis[k]).slice() ?? basis[k];
      const image = apply(direction).slice();
      const column = basis.map((vector) => {
        const overlap = dot(vector, image);
        addScaled(image, -overlap, vector);
        return overlap;
      });
      const length = norm(image);
      rotations.forEach(([cos, sin], i) => {
        const [upper, lower] = [column[i], column[i + 1]];
        [column[i], column[i + 1]] = [cos * upper + sin * lower, cos * lower - sin * upper];
      });
      const diagonal = Math.hypot(column[k], length);
      const [cos, sin] = [column[k] / diagonal, length / diagonal];
      column[k] = diagonal;
      projected.splice(k, 1, cos * projected[k], -sin * projected[k]);
      error = Math.abs(projected[k + 1]);
      rotations.push([cos, sin]);
      triangle.push(column);
      directions.push(direction);
      basis.push(scaled(image, 1 / length));
    }
    for (let k = directions.length - 1; k >= 0; k--) {
      const weight = projected[k] / triangle[k][k];
      for (let i = 0; i < k; i++) projected[i] -= weight * triangle[k][i];
      addScaled(solution, weight, directions[k]);
    }
    if (!unfinished()) break;
    remainder = rhs.slice();
    addScaled(remainder, -1, apply(solution));
    error = norm(remainder);
  }
  const residual = size === 0 ? 0 : error / size;
  return { solution, residual, iterations, converged: residual <= tolerance };
}

function scaled(vector: Float64Array, factor: number): Float64Array {
  for (let i = 0; i < vector.length; i++) vector[i] *= factor;
  return vector;
}
