import { expect, test } from 'vitest';
import { complexOver, decimals, doubleDoubles, preciseEigenvalues } from '../src/index.js';

const kinds = [
  ['double-double', doubleDoubles, 1e-30],
  ['60 decimals', () => decimals(60), 1e-57],
];

test.each(kinds)('%s knows pi, and keeps identities', async (_, make, error) => {
  const real = await make();
  expect(real.toText(real.apply('acos', real.of(-1)))).toMatch(/^3.14159265358979323846264338327/);
  const { apply, multiply, divide, subtract, size, of } = complexOver(real);
  const z = divide([real.of(-3), real.of(1)], of(7));
  expect(size(subtract(apply('exp', apply('log', z)), z))).toBeLessThan(error);
  expect(size(subtract(multiply(apply('sqrt', z), apply('sqrt', z)), z))).toBeLessThan(error);
});

test.each(kinds)('in %s, the companion of z⁷ = 2 has its roots', async (_, make, error) => {
  const real = await make();
  const { multiply, subtract, size, of } = complexOver(real);
  const seven = [0, 1, 2, 3, 4, 5, 6];
  const matrix = seven.map((i) => seven.map((j) => of(j === (i + 1) % 7 ? (i ? 1 : 2) : 0)));
  const roots = preciseEigenvalues(real, matrix);
  expect(new Set(roots.map(([, im]) => real.toNumber(im).toFixed(3))).size).toBe(7);
  for (const root of roots)
    expect(size(subtract(seven.map(() => root).reduce(multiply), of(2)))).toBeLessThan(100 * error);
});
