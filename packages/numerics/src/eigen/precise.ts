/**
 * Eigenvalues in any precision, by the LR iteration with interchanges (Wilkinson 1965). It has a
 * quarter of the multiplications of QR. For doubles, `eigenvalues` is faster and more stable.
 */
import { ConvergenceError } from '../errors.js';
import { complexOver, type Arithmetic } from '../precision/arithmetic.js';
import type { Complex } from './complex-matrix.js';

const MOST_SWEEPS = 500;

function reduceToHessenberg<Z>(
  { of, add, subtract, multiply, divide, size }: Arithmetic<Z>,
  h: Z[][],
): void {
  const n = h.length;
  for (let k = 1; k < n - 1; k++) {
    const sizes = h.map((row, i) => (i < k ? 0 : size(row[k - 1])));
    const pivot = sizes.indexOf(Math.max(...sizes));
    if (sizes[pivot] === 0) continue;
    [h[k], h[pivot]] = [h[pivot], h[k]];
    for (const row of h) [row[k], row[pivot]] = [row[pivot], row[k]];
    for (let i = k + 1; i < n; i++) {
      if (size(h[i][k - 1]) === 0) continue;
      const factor = divide(h[i][k - 1], h[k][k - 1]);
      h[i][k - 1] = of(0);
      for (let j = k; j < n; j++) h[i][j] = subtract(h[i][j], multiply(factor, h[k][j]));
      for (const row of h) row[k] = add(row[k], multiply(factor, row[i]));
    }
  }
}

/** The eigenvalues of a square complex matrix, given by its rows, in no particular order. */
export function preciseEigenvalues<T>(
  real: Arithmetic<T>,
  matrix: readonly (readonly Complex<T>[])[],
): Complex<T>[] {
  type Z = Complex<T>;
  const complex = complexOver(real);
  const { of, add, subtract, multiply, divide, apply, size } = complex;
  const h = matrix.map((row) => [...row]);

  const wilkinsonShift = (last: number): Z => {
    const half = divide(subtract(h[last - 1][last - 1], h[last][last]), of(2));
    const offDiagonal = multiply(h[last - 1][last], h[last][last - 1]);
    const root = apply('sqrt', add(multiply(half, half), offDiagonal));
    const [larger] = [add(half, root), subtract(half, root)].sort((a, b) => size(b) - size(a));
    return size(larger) > 0 ? subtract(h[last][last], divide(offDiagonal, larger)) : h[last][last];
  };

  const sweep = (first: number, last: number, shift: Z): void => {
    for (let i = first; i <= last; i++) h[i][i] = subtract(h[i][i], shift);
    const steps: { swapped: boolean; factor: Z }[] = [];
    for (let k = first; k < last; k++) {
      const swapped = size(h[k + 1][k]) > size(h[k][k]);
      if (swapped) [h[k], h[k + 1]] = [h[k + 1], h[k]];
      const factor = divide(h[k + 1][k], h[k][k]);
      h[k + 1][k] = of(0);
      for (let j = k + 1; j <= last; j++)
        h[k + 1][j] = subtract(h[k + 1][j], multiply(factor, h[k][j]));
      steps[k] = { swapped, factor };
    }
    steps.forEach(({ swapped, factor }, k) => {
      for (const row of h.slice(first, k + 2)) {
        if (swapped) [row[k], row[k + 1]] = [row[k + 1], row[k]];
        row[k] = add(row[k], multiply(factor, row[k + 1]));
      }
    });
    for (let i = first; i <= last; i++) h[i][i] = add(h[i][i], shift);
  };

  reduceToHessenberg(complex, h);
  const found: Z[] = [];
  for (let last = h.length - 1, sweeps = 0; last >= 0;) {
    const isNegligible = (i: number): boolean =>
      size(h[i][i - 1]) <= real.epsilon * (size(h[i][i]) + size(h[i - 1][i - 1]));
    let first = last;
    while (first > 0 && !isNegligible(first)) first--;
    if (first > 0) h[first][first - 1] = of(0);
    if (first === last) {
      found.push(h[last][last]);
      [last, sweeps] = [last - 1, 0];
      continue;
    }
    if (++sweeps > MOST_SWEEPS) throw new ConvergenceError('the LR iteration does not converge');
    const kick = sweeps % 10 === 0 ? size(h[last][last - 1]) : 0;
    sweep(first, last, add(wilkinsonShift(last), [real.of(0.75 * kick), real.of(0.4 * kick)]));
  }
  return found;
}
