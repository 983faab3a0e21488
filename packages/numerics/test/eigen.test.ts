import { expect, test } from 'vitest';
import { eigenpairNear, eigenvalues, Matrix } from '../src/index.js';

const miss = (found, wanted) =>
  Math.max(...wanted.map(([a, b]) => Math.min(...found.map(([x, y]) => Math.hypot(x - a, y - b)))));

const n = 30;
const band = (below, on, above) => Matrix.from(n, n, (i, j) => [below, on, above][j - i + 1] ?? 0);
const cosines = Array.from({ length: n }, (_, k) => Math.cos(((k + 1) * Math.PI) / (n + 1)));

test('a cyclic permutation has the roots of unity', () => {
  const cycle = Matrix.from(n, n, (i, j) => Number(j === (i + 7) % n));
  const roots = cosines.map((_, k) => [Math.cos, Math.sin].map((f) => f((2 * Math.PI * k) / n)));
  expect(miss(eigenvalues(cycle), roots)).toBeLessThan(1e-13);
});

test('a badly scaled companion matrix has the roots of its polynomial', () => {
  const companion = Matrix.of([
    [10, -35e8, 50e16, -24e24],
    [1e-8, 0, 0, 0],
    [0, 1e-8, 0, 0],
    [0, 0, 1e-8, 0],
  ]);
  const roots = [1, 2, 3, 4].map((root) => [root, 0]);
  expect(miss(eigenvalues(companion), roots)).toBeLessThan(1e-11);
});

test('a repeated eigenvalue of a full matrix is found as often as it occurs', () => {
  const found = eigenvalues(Matrix.from(n, n, (i, j) => Math.sin(i + 1) * Math.sin(j + 1)));
  expect(found.filter((value) => Math.hypot(...value) < 1e-13)).toHaveLength(n - 1);
});

test('a complex Toeplitz matrix has its known eigenvalues and vectors', () => {
  const matrix = { re: band(1, 3, 0), im: band(0, 1, 1) };
  const exact = cosines.map((c) => [3 + Math.SQRT2 * c, 1 + Math.SQRT2 * c]);
  expect(miss(eigenvalues(matrix), exact)).toBeLessThan(1e-13);
  const { value, vector } = eigenpairNear(matrix, [exact[9][0] + 0.01, exact[9][1]]);
  expect(miss([value], [exact[9]])).toBeLessThan(1e-13);
  const size = (i) => Math.hypot(vector.re[i], vector.im[i]);
  expect(size(1) / size(0)).toBeCloseTo(2 * cosines[9], 10);
});

test('entries that are not finite are refused', () => {
  expect(() => eigenvalues(Matrix.of([[NaN]]))).toThrow('not finite');
});
