import { ConvergenceError } from './errors.js';
import type { Matrix } from './matrix.js';
import { addScaled, dot, maxNorm, norm } from './vectors.js';

/** A matrix that has been factorised once, to solve for any number of right-hand sides. */
export interface Factorisation {
  solve(rhs: ArrayLike<number>): Float64Array;
}

/** Columns eliminated together, so that the rest of the matrix is read a quarter as often. */
const PANEL = 4;

/** LU decomposition with row pivoting, after scaling each row to a largest entry of 1. */
export function factorise(matrix: Matrix): Factorisation {
  const n = matrix.rows;
  if (matrix.columns !== n) throw new RangeError(`a ${n} × ${matrix.columns} matrix is not square`);
  const a = matrix.data.slice();
  const rows = Array.from({ length: n }, (_, i) => a.subarray(i * n, (i + 1) * n));
  const order = rows.map((_, i) => i);
  const scales = rows.map((row) => 1 / maxNorm(row));
  rows.forEach((row, i) => {
    for (let j = 0; j < n; j++) row[j] *= scales[i];
  });

  for (let start = 0; start < n; start += PANEL) {
    const end = Math.min(n, start + PANEL);
    for (let k = start; k < end; k++) eliminate(rows, order, k, end);
    if (end < n) updateTrailing(rows, start);
  }

  return {
    solve(rhs) {
      const x = new Float64Array(n);
      for (let i = 0; i < n; i++) {
        const row = rows[i];
        let sum = rhs[order[i]] * scales[order[i]];
        for (let j = 0; j < i; j++) sum -= row[j] * x[j];
        x[i] = sum;
      }
      for (let i = n - 1; i >= 0; i--) {
        const row = rows[i];
        let sum = x[i];
        for (let j = i + 1; j < n; j++) sum -= row[j] * x[j];
        x[i] = sum / row[i];
      }
      return x;
    },
  };
}

/** Clears column k below the diagonal, touching only the columns before `end`. */
function eliminate(rows: Float64Array[], order: number[], k: number, end: number): void {
  let best = k;
  for (let i = k + 1; i < rows.length; i++) {
    if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
  }
  if (!(Math.abs(rows[best][k]) > 0)) {
    throw new ConvergenceError('the matrix of a linear system is singular or not finite');
  }
  [rows[k], rows[best]] = [rows[best], rows[k]];
  [order[k], order[best]] = [order[best], order[k]];
  const pivot = rows[k];
  for (let i = k + 1; i < rows.length; i++) {
    const row = rows[i];
    const factor = (row[k] /= pivot[k]);
    for (let j = k + 1; j < end; j++) row[j] -= factor * pivot[j];
  }
}

/** Applies the eliminations of the panel at `start` to the columns after it. */
function updateTrailing(rows: Float64Array[], start: number): void {
  const n = rows.length;
  const end = start + PANEL;
  const [p0, p1, p2, p3] = rows.slice(start, end);
  for (let i = start + 1; i < n; i++) {
    const row = rows[i];
    const f0 = row[start];
    const f1 = i > start + 1 ? row[start + 1] : 0;
    const f2 = i > start + 2 ? row[start + 2] : 0;
    const f3 = i > start + 3 ? row[start + 3] : 0;
    if (f0 === 0 && f1 === 0 && f2 === 0 && f3 === 0) continue;
    for (let j = end; j < n; j++) row[j] -= f0 * p0[j] + f1 * p1[j] + (f2 * p2[j] + f3 * p3[j]);
  }
}

/** The x with `matrix` x = `rhs`. */
export const solveLinear = (matrix: Matrix, rhs: ArrayLike<number>): Float64Array =>
  factorise(matrix).solve(rhs);

/** The x that minimises |`matrix` x − `rhs`|, by Householder reflections. */
export function leastSquares(matrix: Matrix, rhs: ArrayLike<number>): Float64Array {
  const n = matrix.columns;
  const transposed = matrix.transpose();
  const columns = Array.from({ length: n }, (_, j) => transposed.row(j));
  const b = Float64Array.from(rhs);
  const diagonal = columns.map((column, k) => {
    const mirror = column.subarray(k);
    const length = norm(mirror);
    if (!(length > 1e-15 * norm(column))) {
      throw new ConvergenceError('the data do not determine every parameter of a linear fit');
    }
    const entry = mirror[0] > 0 ? -length : length;
    mirror[0] -= entry;
    const scale = -2 / dot(mirror, mirror);
    for (const other of [...columns.slice(k + 1), b]) {
      const tail = other.subarray(k);
      addScaled(tail, scale * dot(mirror, tail), mirror);
    }
    return entry;
  });
  const x = new Float64Array(n);
  for (let i = n - 1; i >= 0; i--) {
    let sum = b[i];
    for (let j = i + 1; j < n; j++) sum -= columns[j][i] * x[j];
    x[i] = sum / diagonal[i];
  }
  return x;
}
