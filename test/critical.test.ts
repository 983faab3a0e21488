import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runFile } from '@lapse/cli';
import { convergenceOrder } from '@lapse/testing';
import { describe, expect, test } from 'vitest';
import { fitScaling } from '../plugins/critical/src/scaling-fit.js';
import { oneThread, temporaryFolder } from './support.js';

const outcomeOf = (name, settings, options = {}) =>
  runFile(name, settings, { ...oneThread, ...options });
const resultsOf = async (...args) => (await outcomeOf(...args)).results;
const once = { task: { use: 'evolve' } };

describe('on light cones', () => {
  test('a weak wave converges to the flat solution at the order of the grid', async () => {
    const [p, r] = [1e-9, 2.5];
    const exact = p * (3 * r * r - 2 * r ** 3 * (r - 2)) * Math.exp(-((r - 2) ** 2));
    const errorAt = async (points) => {
      const settings = {
        'params.amplitude': p,
        'params.points': points,
        'time.until': 2 * r,
        'time.courant': 0.05,
      };
      const analysis = { centre: { use: 'point', of: 'h' } };
      return (await resultsOf('null-collapse', { ...once, ...settings, analysis })).centre - exact;
    };
    expect(await convergenceOrder(errorAt, [64, 128])).toBeGreaterThan(5.5);
  });

  test('a strong wave has the mass and curvature of an independent calculation', async () => {
    const results = await resultsOf('null-collapse', {
      ...once,
      'analysis.ricci': { use: 'peak', of: 'centralRicci' },
    });
    expect(results.outcome).toBe('dispersal');
    expect(results.ricci / 15.8185).toBeCloseTo(1, 3);
    expect(results.ricci_time).toBeCloseTo(6.15944, 3);
    const analysis = { mass: { use: 'point', of: 'compactness arealRadius / 2', at: [1, 0, 0] } };
    expect(
      (await resultsOf('null-collapse', { ...once, 'time.until': 0, analysis })).mass,
    ).toBeCloseTo(0.3774658, 5);
  });
});

describe('the search', () => {
  const short = { 'task.tolerance': 3e-7, 'task.scaling': {}, 'params.points': 128 };

  test('finds the threshold, and goes on from its log after an interruption', async () => {
    const directory = temporaryFolder();
    const log = join(directory, 'trials.jsonl');
    const { threshold, trials } = await resultsOf('null-collapse', short, { directory });
    expect(Math.abs(threshold / 0.018720507 - 1)).toBeLessThan(1e-6);

    const whole = readFileSync(log, 'utf8').split('\n');
    writeFileSync(log, whole.slice(0, -2).join('\n').slice(0, -20));
    expect(await resultsOf('null-collapse', short, { directory })).toMatchObject({
      threshold,
      trials,
    });
    expect(readFileSync(log, 'utf8').split('\n')).toHaveLength(whole.length + 1);
  });

  test('refuses a bracket whose ends have the same outcome', async () => {
    const settings = { ...short, 'task.bracket': [0.001, 0.002], 'task.widen': 0 };
    await expect(resultsOf('null-collapse', settings)).rejects.toThrow(
      'dispersal at 0.001, and dispersal at 0.002',
    );
  });

  test.each([
    [{ 'time.until': 1 }, /ended undecided/],
    [{ 'time.courant': 50, 'analysis.collapse.threshold': 1e300 }, /crashed: \w+ is not finite/],
  ])('never counts a trial without an outcome: %j', async (settings, message) => {
    await expect(resultsOf('null-collapse', { ...short, ...settings })).rejects.toThrow(message);
  });

  test('its fit separates a power law from the wiggle', () => {
    const points = Array.from({ length: 24 }, (_, at) => -14 + 0.4 * at).map((x) => [
      x,
      0.37 * x + 1 + 0.3 * Math.sin(1.36 * x + 2),
    ]);
    const { slope, period, slopeError } = fitScaling(points);
    expect(slope).toBeCloseTo(0.37, 3);
    expect(period).toBeCloseTo((2 * Math.PI) / 1.36, 2);
    expect(slopeError).toBeLessThan(1e-3);
  });
});

test('the self-similar solution has its period, and one growing mode', async () => {
  const results = await resultsOf('choptuik-modes', {
    'params.l': 0,
    'task.points': 46,
    'task.times': 20,
  });
  expect(Math.abs(results.period - 3.4454524)).toBeLessThan(5e-4);
  expect(Math.abs(results.kappa_delta - 9.21)).toBeLessThan(0.02);
  expect(results.modes.filter(([growth]) => growth > 0)).toHaveLength(1);
});

describe('under the generalized harmonic system', () => {
  test('a shell has the mass and curvature of an independent calculation', async () => {
    const results = await resultsOf('harmonic-collapse', {});
    expect(Math.abs(results.adm_mass / 0.0914483 - 1)).toBeLessThan(1e-5);
    expect(Math.abs(results.peak_curvature / 3.5203 - 1)).toBeLessThan(1e-3);
  });

  test('constraint violations from the boundary converge away only if it preserves them', async () => {
    const orderWith = (use) =>
      convergenceOrder(
        async (resolution) => {
          const settings = {
            'params.resolution': resolution,
            'params.amplitude': 0.02,
            'grid.radius': 10,
            'grid.stretch': 10,
            'time.until': 20,
            'boundary.use': use,
          };
          return (
            await resultsOf('harmonic-collapse', { ...settings, 'analysis.collapse': undefined })
          ).gauge_l2;
        },
        [12, 24],
      );
    expect(await orderWith('constraint-preserving')).toBeGreaterThan(3);
    expect(await orderWith('sommerfeld')).toBeLessThan(1.5);
  });
});
