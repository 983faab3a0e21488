import { point, reduce } from '@lapse/analysis';
import { excision, periodic, sommerfeld } from '@lapse/boundaries';
import { runFile, withSetup } from '@lapse/cli';
import { Evolution, solve } from '@lapse/core';
import { adm, admFirstOrder, admRegular, nor, norRegular, z4c } from '@lapse/formulations';
import { gammaDriver, harmonicLapse, harmonicShift, maximal, zeroShift } from '@lapse/gauges';
import { axisymmetric, cartesian, spherical } from '@lapse/grids';
import { brillLindquist, fourMetric } from '@lapse/initial-data';
import { findRoot } from '@lapse/numerics';
import { convergenceOrder, einsteinResiduals } from '@lapse/testing';
import { describe, expect, test } from 'vitest';
import { oneThread, resultsOf } from './support.js';

const wasm = { ...oneThread, backend: 'wasm' };
const example = async (name, params, more = {}) => {
  const settings = Object.entries(params).map(([key, value]) => [`params.${key}`, value]);
  return (await runFile(name, { ...Object.fromEntries(settings), ...more }, wasm)).results;
};

/** With harmonic slicing of flat space, t = T / α₀(T) at the centre, and α = dT/dt. */
function centralLapse(initial, time) {
  const clock = (T) => T / initial(T);
  const T = findRoot((each) => clock(each) - time, 0, 2 * time);
  return 2e-5 / (clock(T + 1e-5) - clock(T - 1e-5));
}

test.each(Object.entries({ nor, admFirstOrder }))("%s is Einstein's equation", (_, formulation) => {
  const residuals = einsteinResiduals({ formulation: formulation() });
  expect(Math.max(...Object.values(residuals))).toBeLessThan(1e-13);
});

test.each([
  { 'formulation.use': 'nor' },
  { 'formulation.use': 'nor-regular', 'grid.dissipation': 0.64, 'time.courant': 0.5 },
])('a gauge pulse passes through the origin at second order with %o', async (more) => {
  const exact = centralLapse((r) => 1 + 0.001 * r * r * Math.exp(-((r - 5) ** 2)), 5);
  const errors = [];
  for (const spacing of [0.05, 0.025]) {
    errors.push((await example('gauge-pulse', { spacing }, more)).lapse_origin - exact);
  }
  expect(Math.log2(errors[0] / errors[1])).toBeCloseTo(2, 1);
});

test.each(['adm', 'adm-first-order'])('%s is stable at the origin', async (formulation) => {
  const more = { 'formulation.use': formulation, 'analysis.constraints.every': 20 };
  const results = await example('gauge-pulse', { spacing: 0.1, until: 40 }, more);
  expect(results.lapse_origin).toBeCloseTo(1, 2);
  expect(results.hamiltonian_max).toBeLessThan(1e-3);
});

test.each(['nor', 'adm', 'adm-first-order', 'adm-regular'])(
  'a gauge pulse leaves the axis under %s',
  async (formulation) => {
    const { lapse_origin } = await example('axial-gauge-pulse', {
      formulation,
      radius: 7,
      until: 3,
    });
    const exact = centralLapse((r) => 1 + 0.015 * Math.exp(-(r * r) / 6.25), 3);
    expect(Math.abs(lapse_origin - exact)).toBeLessThan(1e-4);
  },
);

test('a weak Brill wave follows linear theory', async () => {
  const [amplitude, t] = [1e-4, 0.5];
  const results = await example('brill-wave', { amplitude, until: t, spacing: 0.0625 });
  const exact = (-8 / 15) * t * (2 * t ** 4 - 9 * t * t + 6) * Math.exp(-t * t);
  expect(Math.abs(results.K_zz_origin / amplitude - exact)).toBeLessThan(1e-3);
});

describe('regular variables', () => {
  const problem = (formulation, points) => ({
    grid: axisymmetric({ radius: 3, points, dissipation: 0.64 }),
    formulation,
    gauge: { lapse: harmonicLapse(), shift: zeroShift() },
    boundary: sommerfeld(),
    time: { until: 0.25 },
  });

  test('follow Cartesian components when there is a twist and no equatorial symmetry', async () => {
    const bump = (shape) => `${shape} * (1 + t + z / 2) * exp(-r^2) / 8`;
    const initialData = fourMetric({
      xx: `1 + ${bump('(1 + x^2 - 2 * x * y)')}`,
      yy: `1 + ${bump('(1 + y^2 + 2 * x * y)')}`,
      zz: `1 - ${bump('1')}`,
      xy: bump('(x * y + x^2 - y^2)'),
      xz: bump('(x - y)'),
      yz: bump('(y + x)'),
    });
    const analysis = Object.fromEntries(
      ['xx', 'xy', 'xz', 'yy', 'yz', 'zz'].map((ij) => [
        ij,
        point({ of: `K_${ij}`, at: [0.3, 0.4, -0.2] }),
      ]),
    );
    const gapAt = async (points) => {
      const [a, b] = [
        await resultsOf({ ...problem(nor(), points), initialData, analysis }, wasm),
        await resultsOf({ ...problem(norRegular(), points), initialData, analysis }, wasm),
      ];
      return Math.hypot(...Object.keys(analysis).map((ij) => a[ij] - b[ij]));
    };
    expect(await convergenceOrder(gapAt, [15, 30])).toBeGreaterThan(3.5);
  });

  test.each([
    [/spherical or the axisymmetric grid/, { grid: cartesian({ upper: 1, points: 8 }) }],
    [/needs the shift "zero"/, { gauge: { lapse: harmonicLapse(), shift: harmonicShift() } }],
  ])('are refused where the formulation %s', (message, change) =>
    expect(resultsOf({ ...problem(admRegular(), 8), ...change }, wasm)).rejects.toThrow(message),
  );
});

describe('maximal slicing', () => {
  test('takes a puncture to the trumpet of Estabrook et al. (1973)', async () => {
    // There, α² = 1 − 2M/R + 27 M⁴ / (16 R⁴) at areal radius R.
    const R = '(r sqrt(gamma_yy))';
    const { miss, trace } = await resultsOf(
      {
        grid: spherical({ radius: 200, stretch: 1, spacing: 1 / 16, dissipation: 0.5 }),
        formulation: z4c(),
        gauge: { lapse: maximal({ tolerance: 1e-6 }), shift: gammaDriver() },
        initialData: brillLindquist(),
        boundary: sommerfeld(),
        time: { until: 28, courant: 0.45 },
        analysis: {
          miss: point({ of: `alpha - sqrt(1 - 2 / ${R} + 27 / 16 / ${R}**4)`, at: [1.5, 0, 0] }),
          trace: reduce({ of: 'abs(K)', operation: 'max', inner_radius: 1 }),
        },
      },
      wasm,
    );
    expect(Math.abs(miss)).toBeLessThan(2e-3);
    expect(trace).toBeLessThan(1e-3);
  });

  test('resumes bit for bit', async () => {
    const problem = (until) => ({
      grid: spherical({ radius: 8, inner_radius: 0.3, points: 64 }),
      formulation: z4c(),
      gauge: { lapse: maximal(), shift: gammaDriver() },
      initialData: brillLindquist(),
      boundary: sommerfeld(),
      faces: { inner: excision() },
      time: { until, step: 1 / 64 },
    });
    const stateAt = (until, resume) =>
      withSetup(problem(until), { ...wasm, resume }, async (setup) => {
        const evolution = new Evolution(setup);
        await evolution.run();
        return evolution.save();
      });
    const resumed = await stateAt(0.25, await stateAt(0.125));
    expect(resumed.domain).toEqual((await stateAt(0.25)).domain);
  });

  test.each([
    [/needs dt\(alpha\)/, harmonicShift(), sommerfeld()],
    [/needs an outer boundary/, zeroShift(), periodic()],
  ])('is refused where it %s', async (message, shift, boundary) => {
    const grid = cartesian({ upper: 1, points: 8 });
    const gauge = { lapse: maximal(), shift };
    const problem = { task: solve(), grid, formulation: adm(), gauge, boundary };
    await expect(resultsOf(problem, wasm)).rejects.toThrow(message);
  });
});
