import { runFile } from '@lapse/cli';
import { describe, expect, test } from 'vitest';
import { oneThread } from './support.js';

/** The threshold of an independent calculation, and the period and exponent of Gundlach (1997). */
const [THRESHOLD, PERIOD, EXPONENT] = [0.1089333, 3.4453, 0.374];

describe('near the threshold, under the generalized harmonic system', () => {
  const resultsAt = async (distance, more = {}) => {
    const settings = { task: { use: 'evolve' }, 'params.amplitude': THRESHOLD * (1 + distance) };
    return (await runFile('harmonic-threshold', { ...settings, ...more }, oneThread)).results;
  };

  test('a grid that zooms resolves the curvature of an independent calculation', async () => {
    const { outcome, peak_curvature: peak, excise_time: cut } = await resultsAt(-Math.exp(-8));
    expect([outcome, cut]).toEqual(['dispersal', null]);
    expect(Math.log(peak)).toBeCloseTo(8.12, 2);
  });

  test('excised black holes one wiggle apart differ in mass by half an echo', async () => {
    const settle = { 'analysis.collapse.settle': 0.01 };
    const large = await resultsAt(Math.exp(-6), settle);
    const small = await resultsAt(Math.exp(-6 - PERIOD / (2 * EXPONENT)), settle);
    expect(small.excise_radius).toBeGreaterThan(0);
    expect(Math.log(large.mass / small.mass)).toBeCloseTo(PERIOD / 2, 1);
  });
});

test('the power in each harmonic is that of the polynomial', async () => {
  const settings = {
    'time.until': 0,
    grid: { use: 'cartesian', upper: 0.5, points: 12 },
    analysis: {
      power: {
        use: 'harmonic-power',
        of: '2 + 3 x z',
        radius: 0.25,
        spheres: 1,
        degrees: [0, 1, 2],
      },
    },
  };
  const { results } = await runFile('gauge-wave', settings, oneThread);
  expect(results.power_l0).toBeCloseTo(16 * Math.PI, 10);
  expect(results.power_l1).toBeCloseTo(0, 10);
  expect(results.power_l2).toBeCloseTo((36 * Math.PI * 0.25 ** 4) / 15, 10);
});
