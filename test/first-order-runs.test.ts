import { runFile } from '@lapse/cli';
import { convergenceOrder } from '@lapse/testing';
import { describe, expect, test } from 'vitest';
import { oneThread } from './support.js';

/** These runs are so small that a C compiler would take longer than they do. */
const measure = async (name, settings = {}, options = {}) =>
  (await runFile(name, settings, { ...oneThread, backend: 'wasm', ...options })).results;

describe('a Schwarzschild wormhole in Z3', () => {
  test.each([
    [50, 0.018],
    [100, 0.23],
  ])('has the mass error of Alic (2009) at t = %i', async (until, published) => {
    const found = await measure('z3-black-hole', { 'params.spacing': 0.02, 'params.until': until });
    expect(Math.abs(found.mass_error / published - 1)).toBeLessThan(0.1);
    // The lapse at the horizon of the stationary 1+log slice.
    expect(found.horizon_lapse).toBeCloseTo(0.37618, 2);
  });

  test('outlives the underflow of its lapse', async () => {
    const found = await measure('z3-black-hole', { 'params.spacing': 0.1, 'params.until': 400 });
    expect(found.horizon_eta).toBeGreaterThan(3);
  });
});

test.each([2, 3, 5])('centred finite volumes converge at order %i', async (order) => {
  const errorAt = async (points) => {
    const settings = { 'params.points': points, 'params.until': 1, 'time.use': 'rk4' };
    return (await measure('z4-gauge-wave', { ...settings, 'reconstruction.order': order })).error;
  };
  expect(Math.abs((await convergenceOrder(errorAt, [40, 80])) - order)).toBeLessThan(0.3);
});

describe('Z(2+1)+1', () => {
  test('carries the Weber-Wheeler pulse', async () => {
    const settings = { 'params.b': 0.8, 'params.c': 0.6, 'params.until': 1.5 };
    const exact = Math.exp((4 * 0.6 * 0.8) / (0.8 ** 2 + 1.5 ** 2));
    expect((await measure('weber-wheeler', settings)).h_zz / exact).toBeCloseTo(1, 5);
  });

  test('carries a twist wave through the axis', async () => {
    const { twist } = await measure('twist-wave', { 'params.spacing': 0.1, 'params.radius': 4 });
    expect(Math.abs(twist + 0.360872)).toBeLessThan(0.003);
  });
});

test('Friedrich-Nagy keeps its constraints to fourth order in a shaken frame', async () => {
  const errorAt = async (points) =>
    (await measure('friedrich-nagy-wave', { 'params.points': points, 'params.until': 1 }))
      .curvature_max;
  expect(await convergenceOrder(errorAt, [24, 48])).toBeGreaterThan(3.6);
});

describe('noise in first-order Z4', () => {
  async function noise(boundary, zeta, more = {}) {
    const notices = [];
    const settings = {
      'boundary.use': boundary,
      'params.zeta': zeta,
      'params.points': 6,
      'params.until': 10,
    };
    const results = measure(
      'z4-noise',
      { ...settings, ...more },
      { notify: (line) => notices.push(line) },
    );
    const size = await results.then(
      ({ trace_max }) => trace_max,
      (error) => (error.name === 'NonFiniteError' ? Infinity : Promise.reject(error)),
    );
    return { size, warned: /unstable/.test(notices.join()) };
  }

  test.each([
    ['constraint-preserving', -0.5, true],
    ['constraint-preserving', -1, false],
    ['constraint-preserving', 0.1, false],
    ['maximally-dissipative', 0.2, false],
  ])('with the %s boundary at ζ = %f is stable: %s', async (boundary, zeta, isStable) => {
    const { size, warned } = await noise(boundary, zeta);
    if (isStable) expect(size).toBeLessThan(1e-9);
    else expect(size).toBeGreaterThan(1e-7);
    expect(warned).toBe(!isStable);
  });

  test('leaves through maximally dissipative edges and corners', async () => {
    const box = { 'boundary.faces': {}, 'params.across': 6 };
    expect((await noise('maximally-dissipative', -1, box)).size).toBeLessThan(5e-11);
  });
});

test.each([
  [
    'z4c-boundary',
    { 'boundary.use': 'maximally-dissipative' },
    /fit are constraint-preserving, somm/,
  ],
  [
    'weber-wheeler',
    { 'boundary.use': 'constraint-preserving' },
    /fit are maximally-dissipative, somm/,
  ],
  [
    'z4-noise',
    { 'gauge.shift.use': 'gamma-driver', 'gauge.shift.second_order': true },
    /no condition for the gauge's field "drive"; those that fit are somm/,
  ],
  ['z3-black-hole', { 'boundary.faces.x.use': 'sommerfeld' }, /fit are maximally-dissipative/],
])('%s refuses %j', async (name, settings, message) => {
  await expect(measure(name, settings)).rejects.toThrow(message);
});
