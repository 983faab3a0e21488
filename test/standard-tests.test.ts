/** The periodic tests of Alcubierre et al. (2004) and Babiuc et al. (2008). */
import { error, point, reduce } from '@lapse/analysis';
import { periodic } from '@lapse/boundaries';
import { runFile } from '@lapse/cli';
import { crankNicolson, lowStorageRk4, rk4, sspRk3 } from '@lapse/core';
import { adm, bssn, z4c } from '@lapse/formulations';
import { harmonicLapse, harmonicShift, zeroShift } from '@lapse/gauges';
import { cartesian } from '@lapse/grids';
import { flat, gaugeWave, gowdy, linearWave } from '@lapse/initial-data';
import { convergenceOrder } from '@lapse/testing';
import { describe, expect, test } from 'vitest';
import { oneThread, resultsOf } from './support.js';

const box = (grid, rest) => ({
  grid: cartesian({ upper: 0.5, ...grid }),
  formulation: z4c(),
  gauge: { lapse: harmonicLapse(), shift: zeroShift() },
  boundary: periodic(),
  ...rest,
});

async function expectOrder(order, errorAt, resolutions = [50, 100]) {
  const measured = await convergenceOrder(errorAt, resolutions);
  expect(Math.abs(measured - order)).toBeLessThan(0.3);
}

describe.each([2, 4])('at order %i', (order) => {
  // At second order, ten crossings converge only on far finer grids.
  const until = order === 2 ? 2 : 10;
  const errorOf = async (points, of, { dissipation = 0.1, ...rest }) =>
    (
      await resultsOf(
        box(
          { points, order, dissipation },
          { time: { until }, analysis: { error: error({ of }) }, ...rest },
        ),
      )
    ).error;
  const fine = order === 2 ? [100, 200] : [50, 100];

  test('the linear wave converges', () =>
    expectOrder(
      order,
      (n) =>
        errorOf([n, 1, 1], 'gamma_yy - gamma_zz', { initialData: linearWave(), dissipation: 0 }),
      order === 2 ? [50, 100] : [25, 50],
    ));

  test.each([0.01, 0.1])('the gauge wave of amplitude %f converges', (amplitude) =>
    expectOrder(
      order,
      (n) => errorOf([n, 1, 1], 'gamma_xx', { initialData: gaugeWave({ amplitude }) }),
      fine,
    ),
  );

  test('the shifted gauge wave converges', () => {
    const rest = {
      initialData: gaugeWave({ shifted: true }),
      gauge: { lapse: harmonicLapse(), shift: harmonicShift() },
    };
    return expectOrder(order, (n) => errorOf([n, 1, 1], 'gamma_xx', rest), fine);
  });

  test('the diagonal gauge wave converges', () => {
    const rest = {
      initialData: gaugeWave({ amplitude: 0.01, wavevector: [1, 1, 0] }),
      time: { until: 1 },
    };
    return expectOrder(order, (n) => errorOf([n, n, 1], 'gamma_xx', rest), [25, 50]);
  });

  test('the expanding Gowdy wave converges', () =>
    expectOrder(
      order,
      (n) =>
        errorOf([1, 1, n], 'gamma_xx', {
          initialData: gowdy(),
          dissipation: 0,
          time: { until: Math.log(3), courant: 0.1 },
        }),
      [100, 200],
    ));

  test('the collapsing Gowdy wave converges', () =>
    expectOrder(
      order,
      (n) =>
        errorOf([1, 1, n], 'gamma_xx', {
          initialData: gowdy({ clock: 'collapsing' }),
          dissipation: 0,
        }),
      [100, 200],
    ));
});

test('the gauge-wave example converges at order 6, with Δt ∝ Δx^1.5', () =>
  expectOrder(
    6,
    async (points) => {
      const settings = {
        'params.points': points,
        'grid.order': 6,
        'grid.points': [points, 1, 1],
        'time.courant': 0.25 * Math.sqrt(25 / points),
      };
      return (await runFile('gauge-wave', settings, oneThread)).results.error;
    },
    [50, 100],
  ));

test.each([adm, bssn])('$name carries the gauge wave at order 4', (formulation) =>
  expectOrder(4, async (n) => {
    const rest = {
      formulation: formulation(),
      initialData: gaugeWave(),
      time: { until: 1 },
      analysis: { error: error({ of: 'gamma_xx' }) },
    };
    return (await resultsOf(box({ points: [n, 1, 1] }, rest))).error;
  }),
);

test('the linear wave lags by the phase that the stencil implies', async () => {
  const rest = {
    initialData: linearWave(),
    time: { until: 10, courant: 0.05 },
    analysis: { node: point({ of: 'gamma_yy - 1' }) },
  };
  const { node } = await resultsOf(box({ points: [25, 1, 1], dissipation: 0 }, rest));
  expect(node / 1e-8 / 10 / ((2 * Math.PI * ((2 * Math.PI) / 25) ** 4) / 180)).toBeCloseTo(1, 1);
});

test.each([
  [rk4, 4],
  [lowStorageRk4, 4],
  [sspRk3, 3],
  [crankNicolson, 2],
])('integrator %# has its order', (integrator, order) =>
  expectOrder(
    order,
    async (steps) => {
      const rest = {
        integrator: integrator(),
        initialData: gaugeWave({ amplitude: 0.01 }),
        time: { until: 0.5, step: 0.5 / steps },
        analysis: { error: error({ of: 'gamma_xx' }) },
      };
      return (await resultsOf(box({ points: [64, 1, 1], order: 8, dissipation: 0 }, rest))).error;
    },
    [45, 64],
  ),
);

describe('robust stability', () => {
  /** How much the noise in the metric's derivatives grows. */
  async function growth(formulation, rho) {
    const noise = 1e-10 / rho ** 2;
    const sizeAt = async (until) => {
      const grid = {
        points: [50 * rho, 3, 3],
        upper: [0.5, 0.03 / rho, 0.03 / rho],
        dissipation: 0,
      };
      const analysis = {
        size: reduce({
          of: 'sqrt(d_k(gamma_ij) d^k(gamma_lm) gamma^il gamma^jm + K_ij K^ij)',
          operation: 'rms',
        }),
      };
      return (
        await resultsOf(
          box(grid, {
            formulation,
            initialData: flat({ noise }),
            time: { until, courant: 0.1 },
            analysis,
          }),
        )
      ).size;
    };
    return (await sizeAt(5)) / (await sizeAt(0));
  }

  test('ADM fails: noise grows, and faster on a finer grid', async () => {
    const [coarse, fine] = [await growth(adm(), 1), await growth(adm(), 2)];
    expect(coarse).toBeGreaterThan(10);
    expect(fine).toBeGreaterThan(1.5 * coarse);
  });

  test('Z4c passes: noise stays bounded, whatever the grid', async () => {
    const [coarse, fine] = [await growth(z4c(), 1), await growth(z4c(), 2)];
    expect(coarse).toBeLessThan(3);
    expect(fine).toBeLessThan(1.1 * coarse);
  });
});
