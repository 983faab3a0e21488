/** The QR iteration in any precision. For doubles, `eigenvalues` is many times faster. */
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
  const zero = real.of(0);
  const conjugate = ([re, im]: Z): Z => [re, real.subtract(zero, im)];
  const h = matrix.map((row) => [...row]);

  const wilkinsonShift = (last: number): Z => {
    const half = divide(subtract(h[last - 1][last - 1], h[last][last]), of(2));
    const offDiagonal = multiply(h[last - 1][last], h[last][last - 1]);
    const root = apply('sqrt', add(multiply(half, half), offDiagonal));
    const [larger] = [add(half, root), subtract(half, root)].sort((a, b) => size(b) - size(a));
    return size(larger) > 0 ? subtract(h[last][last], divide(offDiagonal, larger)) : h[last][last];
  };

  const sweep = (first: number, last: number, shift: Z): void => {
    const turn = (c: Z, s: Z): ((p: Z, q: Z) => Z[]) => {
      const [cBar, sBar] = [c, s].map(conjugate);
      return (p, q) => [
        add(multiply(c, p), multiply(s, q)),
        subtract(multiply(cBar, q), multiply(sBar, p)),
      ];
    };
    for (let i = first; i <= last; i++) h[i][i] = subtract(h[i][i], shift);
    const turns: ReturnType<typeof turn>[] = [];
    for (let k = first; k < last; k++) {
      const pair = [h[k][k], h[k + 1][k]];
      const [square] = pair.map((entry) => multiply(entry, conjugate(entry))).reduce(add);
      const [c, s] = pair.map((entry) => divide(entry, [real.apply('sqrt', square), zero]));
      const back = turn(conjugate(c), conjugate(s));
      for (let j = k; j <= last; j++) [h[k][j], h[k + 1][j]] = back(h[k][j], h[k + 1][j]);
      h[k + 1][k] = of(0);
      turns[k] = turn(c, s);
    }
    for (let k = first; k < last; k++) {
      for (let i = first; i <= k + 1; i++) [h[i][k], h[i][k + 1]] = turns[k](h[i][k], h[i][k + 1]);
    }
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
    if (++sweeps > MOST_SWEEPS) throw new ConvergenceError('the QR iteration does not converge');
    const kick = sweeps % 10 === 0 ? size(h[last][last - 1]) : 0;
    sweep(first, last, add(wilkinsonShift(last), [real.of(0.75 * kick), real.of(0.4 * kick)]));
  }
  return found;
}
