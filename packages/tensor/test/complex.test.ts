import { expect, test } from 'vitest';
import { equations, evaluate, Scope, show } from '../src/index.js';

test('a complex field is two real ones, each with its own equation', () => {
  const scope = new Scope(equations`
    complex fields u
    dt(u) = I abs(u)**2 u + conj(u) / (1 + I) + exp(I pi / 2)
  `);
  const rates = scope.equationsFor('dt');
  expect([...rates.keys()]).toEqual(['Reu', 'Imu']);
  const [re, im] = evaluate([...rates.values()], (leaf) => (show(leaf) === 'Reu' ? 1 : 2));
  expect(re).toBeCloseTo(-10 - 0.5, 13);
  expect(im).toBeCloseTo(5 - 1.5 + 1, 13);
});

test('the parts of a complex export can be looked up', () => {
  const { exports } = new Scope(equations`export u = (1 + 2 I)**2`);
  const parts = ['Reu', 'Imu'].map((name) => exports.lookup(name, 0).components[0]);
  expect(evaluate(parts)).toEqual([-3, 4]);
});

test.each([
  [
    equations`fields u
    dt(u) = I u`,
    'use "complex fields"',
  ],
  [
    equations`complex fields u
    dt(u) = sin(u)`,
    'sin takes only real arguments',
  ],
])('what has no real meaning is refused', (written, message) => {
  expect(() => new Scope(written).equationsFor('dt')).toThrow(message);
});
