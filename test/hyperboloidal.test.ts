import { runFile, withSetup } from '@lapse/cli';
import { Evolution, sspRk3 } from '@lapse/core';
import { span } from '@lapse/kernels';
import {
  balance,
  cmcPlaneWave,
  cmcScalar,
  observer,
  teukolsky,
  teukolskyPartner,
  wavePacket,
} from '@lapse/perturbations';
import { chebyshev, vertex } from '@lapse/spectral';
import { describe, expect, test } from 'vitest';
import { backends, oneThread, resultsOf } from './support.js';

const orderOf = (coarse, fine) => Math.log2(Math.abs(coarse / fine));

describe('flat space', () => {
  const plane = (grid, radius, until) => ({
    grid,
    formulation: cmcPlaneWave({ radius }),
    initialData: wavePacket({ profile: 'exp(-(x / 0.1)^2)' }),
    integrator: sspRk3(),
    time: { until },
    analysis: { signal: observer({ of: 'phi' }) },
  });
  const arriving = (a, t) => {
    const place = (a * a - t * t) / (2 * t);
    return Math.exp(-(((2 * place) / (1 + Math.hypot(1, 2 * place)) / 0.1) ** 2)) / 2;
  };

  test.each([0.5, 1])('half of a pulse reaches scri at second order, for a = %d', async (a) => {
    const errors = [];
    for (const points of [1001, 2001]) {
      const { signal } = await resultsOf(plane(vertex({ points, order: 2 }), a, a + 0.05));
      errors.push(signal - arriving(a, a + 0.05));
    }
    expect(Math.abs(errors[1])).toBeLessThan(1e-3);
    expect(Math.abs(orderOf(...errors) - 2)).toBeLessThan(0.1);
  });

  test('on the way there it converges at second order, for a = 5', async () => {
    const [a, t] = [5, 2];
    const across = span(78, 88).map((each) => each / 100);
    const analysis = Object.fromEntries(
      across.map((at, n) => [`phi${n}`, observer({ of: 'phi', at })]),
    );
    // The half is constant along light rays, and the slice is t + √(a² + place²).
    const exact = across
      .map((x) => x / (1 - x * x))
      .map((place) => arriving(a, t + Math.hypot(a, place) - place));
    const errors = [];
    for (const points of [2001, 4001]) {
      const results = await resultsOf({ ...plane(vertex({ points, order: 2 }), a, t), analysis });
      errors.push(Math.hypot(...exact.map((value, n) => results[`phi${n}`] - value)));
    }
    expect(Math.abs(orderOf(...errors) - 2)).toBeLessThan(0.1);
  });

  test('a spherical pulse leaves nothing behind, as Huygens says', async () => {
    const at = (until) =>
      resultsOf({
        grid: chebyshev({ points: 80, propagator: true }),
        formulation: cmcScalar({ mass: 0, mean_curvature: 3 }),
        initialData: wavePacket({ profile: 'exp(-(x / 0.2)^2)' }),
        time: { until, step: until },
        analysis: { signal: observer({ of: 'phi' }) },
      });
    expect(Math.abs((await at(0.8)).signal)).toBeGreaterThan(0.01);
    expect(Math.abs((await at(100)).signal)).toBeLessThan(1e-8);
  });
});

describe('Schwarzschild', () => {
  const standard = (grid, time, l = 2) => ({
    grid,
    formulation: cmcScalar({ l, mean_curvature: 0.4, c: 2 }),
    initialData: wavePacket({ profile: '0.1 * exp(-((x - 0.8) / 0.1)^2)', motion: 'outgoing' }),
    time,
    analysis: { signal: observer({ of: 'phi' }) },
  });

  test.each(backends)(
    'steps and a propagator agree to 25 digits on %s, and resume exactly',
    async (backend) => {
      const stateOf = (propagator, time, resume) => {
        const grid = chebyshev({ lower: 0.6, points: 21, precision: 'double-double', propagator });
        return withSetup(standard(grid, time), { ...oneThread, backend, resume }, async (setup) => {
          const evolution = new Evolution(setup);
          await evolution.run();
          return { ...evolution.save(), unit: setup.domain.unitStep() };
        });
      };
      const leapt = await stateOf(true, { until: 8, step: 8 });
      const step = 2 ** Math.floor(Math.log2(0.2 * leapt.unit));
      const { domain } = await stateOf(false, { until: 8, step });
      const { fields, low } = leapt.domain;
      const gaps = fields.map((high, at) =>
        Math.abs(high - domain.fields[at] + (low[at] - domain.low[at])),
      );
      expect(Math.max(...gaps)).toBeLessThan(1e-25);
      const resumed = await stateOf(
        false,
        { until: 8, step },
        await stateOf(false, { until: 4, step }),
      );
      expect(resumed.domain).toEqual(domain);
    },
  );

  test('sixth-order differences converge to the spectral solution', async () => {
    const signalOn = async (grid) =>
      (await resultsOf(standard(grid, { until: 10, courant: 0.1 }, 0))).signal;
    const exact = await signalOn(chebyshev({ lower: 0.6, points: 90 }));
    const errors = [];
    for (const points of [161, 321])
      errors.push((await signalOn(vertex({ lower: 0.6, points, order: 6 }))) - exact);
    expect(orderOf(...errors)).toBeGreaterThan(4);
  });

  test('the example has the signal of an independent code', async () => {
    const settings = { 'params.sigma': 0.1, 'params.until': 20, 'grid.points': 100 };
    const notices = [];
    const { results } = await runFile('cmc-wave', settings, {
      threads: 1,
      notify: (line) => notices.push(line),
    });
    expect(Math.abs(results.phi_scri + 1.264621e-2)).toBeLessThan(1e-7);
    expect(results).toMatchObject({ frequency: null, tail_scri: null });
    expect(notices.join()).toContain('evolve longer');
  });

  test("the example has Price's law and the ringing", async () => {
    const { results } = await runFile('cmc-wave', { 'params.l': 1, 'grid.points': 140 }, oneThread);
    expect(Math.abs(results.tail_scri + 3)).toBeLessThan(0.05);
    expect(Math.abs(results.tail_interior + 5)).toBeLessThan(0.15);
    expect(
      Math.hypot(results.frequency[0] - 0.292936133, results.frequency[1] + 0.097659989),
    ).toBeLessThan(1e-4);
  });

  test.each([
    [{ 'params.inner_radius': 0.7 }, 'waves would enter'],
    [{ 'params.c': 1 }, 'future horizon'],
    [{ 'params.c': 1.5 }, 'reach inwards only'],
    [
      { 'params.c': 1.5, grid: { use: 'spectral-shell', points: 20, inner: 0.3, outer: 1 } },
      'do not go together',
    ],
    [{ 'boundary.use': 'periodic' }, 'no boundary condition'],
    [{ 'analysis.phi_scri.at': 0.1 }, 'outside the grid'],
  ])('%o is refused', (settings, cause) =>
    expect(runFile('cmc-wave', settings, oneThread)).rejects.toThrow(cause),
  );
});

describe('Kerr', () => {
  const gravitational = {
    'params.s': -2,
    'params.m': 2,
    'params.l': 2,
    'params.l_data': 2,
    'params.until': 800,
    'grid.points': 60,
  };

  test.each([
    [-1, { 'params.until': 400, 'grid.points': 36, 'grid.crowding': 2 }, [5, 5, 4]],
    [1, { 'params.until': 480, 'grid.points': 72, 'grid.crowding': 6 }, [6, 5, 2]],
  ])('the tails for s = %d can be had in double precision', async (s, grid, exponents) => {
    const settings = { 'params.s': s, 'grid.precision': 'double', ...grid };
    const { results } = await runFile('teukolsky-tail', settings, oneThread);
    ['horizon', 'interior', 'scri'].forEach((place, at) =>
      expect(Math.abs(results[`tail_${place}`] - exponents[at])).toBeLessThan(0.15),
    );
  });

  test('the s = −2 tail needs double-double, and says so', async () => {
    const { results } = await runFile('teukolsky-tail', gravitational, oneThread);
    for (const [place, exponent] of Object.entries({ horizon: 7, interior: 7, scri: 6 }))
      expect(Math.abs(results[`tail_${place}`] - exponent)).toBeLessThan(0.2);
    const notices = [];
    const options = { threads: 1, notify: (line) => notices.push(line) };
    const lost = await runFile(
      'teukolsky-tail',
      { ...gravitational, 'grid.precision': 'double' },
      options,
    );
    expect(lost.results.tail_interior).toBeNull();
    expect(notices.join()).toContain('"double-double"');
  });

  test('energy and angular momentum balance at fourth order', async () => {
    const missesOn = (points) =>
      resultsOf({
        grid: vertex({ points, l_max: 2, m: 1 }),
        formulation: teukolsky({ s: 1, a: 0.5 }),
        matter: [teukolskyPartner()],
        initialData: wavePacket({ profile: 'exp(-((x - 0.75) / 0.05)^2)', l: 1 }),
        time: { until: 8 },
        analysis: Object.fromEntries(
          ['energy', 'spin'].map((name) => [
            name,
            balance({ density: `${name}Density`, flux: `${name}Flux` }),
          ]),
        ),
      });
    const [coarse, fine] = [await missesOn(129), await missesOn(257)];
    for (const name of ['energy', 'spin']) {
      expect(orderOf(coarse[name], fine[name])).toBeGreaterThan(3.7);
      expect(orderOf(coarse[name], fine[name])).toBeLessThan(5.1);
    }
  });
});
