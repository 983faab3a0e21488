import { expect, test } from 'vitest';
import {
  Chebyshev,
  chebyshevSum,
  dot,
  findRoot,
  gaussLegendre,
  gmres,
  integrate,
  integrateOde,
  leastSquares,
  Matrix,
  maxNorm,
  newton,
  newtonKrylov,
  solveLinear,
} from '../src/index.js';

const distance = (a: Float64Array, b: ArrayLike<number>) => maxNorm(a.map((x, i) => x - b[i]));

test.each([1, 4, 7, 50])('a dense system of size %i is solved, with zeros on its diagonal', (n) => {
  const matrix = Matrix.from(n, n, (i, j) =>
    i === j && n > 1 ? 0 : Math.sin(1 + i * i + 3 * j * (i + j)),
  );
  const x = Float64Array.from({ length: n }, (_, i) => i - 2);
  expect(distance(solveLinear(matrix, matrix.apply(x)), x)).toBeLessThan(1e-10);
  const iterated = gmres((v) => matrix.apply(v), matrix.apply(x), { tolerance: 1e-13 });
  expect(distance(iterated.solution, x)).toBeLessThan(1e-8);
});

test('a singular matrix is refused', () => {
  expect(() =>
    solveLinear(
      Matrix.of([
        [1, 2],
        [2, 4],
      ]),
      [1, 1],
    ),
  ).toThrow(/singular/);
});

test('least squares gives the regression line', () => {
  const design = Matrix.of([
    [1, 0],
    [1, 1],
    [1, 2],
  ]);
  expect(distance(leastSquares(design, [0, 0, 3]), [-0.5, 1.5])).toBeLessThan(1e-14);
});

test('roots are found to round-off in few steps, and need a sign change', () => {
  let calls = 0;
  expect(findRoot((x) => (calls++, x ** 3 - 2), 0, 5)).toBeCloseTo(Math.cbrt(2), 14);
  expect(calls).toBeLessThan(16);
  expect(findRoot((x) => Math.sign(x) || 1, -1, 2)).toBeCloseTo(0, 20);
  expect(() => findRoot((x) => x * x + 1, -1, 1)).toThrow(/no sign change/);
});

test('an oscillator is integrated, interpolated and stopped at its zero', () => {
  const problem = {
    rate: (_: number, y: Float64Array) => [y[1], -y[0]],
    start: 0,
    initial: [1, 0],
  };
  const backwards = integrateOde({ ...problem, end: -10 });
  for (const t of [-0.001, -3.21, -10]) expect(backwards.at(t)[0]).toBeCloseTo(Math.cos(t), 9);
  const stopped = integrateOde({ ...problem, end: Infinity, stopAt: (_, y) => y[0] });
  expect(stopped.end).toBeCloseTo(Math.PI / 2, 9);
  const blowUp = {
    rate: (_: number, y: Float64Array) => [y[0] ** 2],
    start: 0,
    end: 2,
    initial: [1],
  };
  expect(() => integrateOde(blowUp)).toThrow(/singular/);
});

test('quadrature is exact for polynomials, and adapts to singular ends and to infinity', () => {
  const { nodes, weights } = gaussLegendre(5, 0, 2);
  expect(
    dot(
      weights,
      nodes.map((x) => x ** 9),
    ),
  ).toBeCloseTo(102.4, 11);
  expect(integrate(Math.log, 0, 1)).toBeCloseTo(-1, 11);
  expect(integrate((x) => Math.exp(-x * x), 0, Infinity)).toBeCloseTo(Math.sqrt(Math.PI) / 2, 12);
  expect(() => integrate((x) => 1 / x, 0, 1)).toThrow(/diverges/);
});

test.each(['lobatto', 'gauss'] as const)('Chebyshev %s points are spectrally accurate', (kind) => {
  const grid = new Chebyshev(20, 1, 3, kind);
  const values = grid.nodes.map(Math.exp);
  expect(distance(grid.derivative().apply(values), values)).toBeLessThan(1e-11);
  expect(grid.interpolate(values, 1.7)).toBeCloseTo(Math.exp(1.7), 13);
  expect(chebyshevSum(grid.transform().apply(values), -0.3)).toBeCloseTo(Math.exp(1.7), 12);
  expect(dot(grid.weights(), values)).toBeCloseTo(Math.exp(3) - Math.E, 12);
});

test.each([newton, newtonKrylov])("Newton's method is damped, and reports failure", (solve) => {
  const residual = ([x, y]: Float64Array) => [Math.atan(x - 1), y * y - 2 * x];
  expect(distance(solve({ residual, guess: [5, 3] }).solution, [1, Math.SQRT2])).toBeLessThan(1e-9);
  expect(() => solve({ residual: ([x]) => [x * x + 1], guess: [0.7], advice: 'Give up' })).toThrow(
    /did not converge: the residual is 1\.0.*Give up/,
  );
});
