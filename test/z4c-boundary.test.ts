import { runFile } from '@lapse/cli';
import { describe, expect, test } from 'vitest';
import { oneThread } from './support.js';

const normOf = async (settings, options = {}) =>
  (await runFile('z4c-boundary', settings, { ...oneThread, backend: 'wasm', ...options })).results
    .constraint_norm;
const FINE = { 'params.spacing': 1 / 16 };

describe('a pulse of constraint violation in Z4c', () => {
  test('starts with the norm of the linearised solution', async () => {
    expect((await normOf({ 'params.until': 10 })) / 1.846e-4).toBeCloseTo(1, 2);
  });

  test.each([0, 1e-4])('is reflected at fourth order, with a lapse pulse of %f', async (size) => {
    const pulse = { 'params.lapse_amplitude': size };
    const coarse = await normOf(pulse);
    expect(coarse).toBeLessThan(1e-7);
    expect(coarse / (await normOf({ ...pulse, ...FINE }))).toBeGreaterThan(12);
  });

  test('is reflected by the Sommerfeld condition at any resolution', async () => {
    const sommerfeld = { 'boundary.use': 'sommerfeld' };
    for (const norm of [await normOf(sommerfeld), await normOf({ ...sommerfeld, ...FINE })])
      expect(Math.abs(Math.log2(norm / 5.2e-7))).toBeLessThan(0.5);
  });

  test('leaves whole under the third-order conditions, if it has a dipole', async () => {
    const bump = (axis) => [`Gt^${axis}`, `1e-4 * ${axis} * exp(-r^2 / 4)`];
    const dipole = { initial_fields: Object.fromEntries([...'xyz'].map(bump)) };
    const third = { ...dipole, 'boundary.multipoles': 2 };
    const fine = await normOf({ ...third, ...FINE });
    expect((await normOf(third)) / fine).toBeGreaterThan(12);
    expect((await normOf({ ...dipole, ...FINE })) / fine).toBeGreaterThan(30);
  });

  test('is reflected whole by the first-order conditions, which draw a warning', async () => {
    const notices = [];
    const notify = (line) => notices.push(line);
    expect(await normOf({ 'boundary.absorbing': false }, { notify })).toBeGreaterThan(0.9 * 1.8e-4);
    expect(notices.join()).toMatch(/warning: .*unstable/);
  });
});

test.each([
  [{ 'formulation.use': 'bssn' }, /formulation "bssn"; those that fit are sommerfeld, excision$/],
  [{ 'grid.use': 'axisymmetric' }, /grid "axisymmetric" lacks; those that fit are sommerfeld/],
])('the constraint-preserving boundary is refused with %j', async (settings, message) => {
  await expect(normOf(settings)).rejects.toThrow(message);
});
