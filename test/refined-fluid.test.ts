import { error, point, punctures, reduce } from '@lapse/analysis';
import { excision, periodic } from '@lapse/boundaries';
import { component, equations, lowStorageRk4, minmod, sspRk3, wenoZ } from '@lapse/core';
import { axisymmetric, cartesian } from '@lapse/grids';
import { fixedBackground, perfectFluid } from '@lapse/matter';
import { convergenceOrder } from '@lapse/testing';
import { describe, expect, test } from 'vitest';
import { riemannSolution } from './riemann-problem.js';
import { resultsOf } from './support.js';

const made = (kind, part) =>
  component({ kind, name: 'own', description: '', create: () => part })();
const run = (problem) => resultsOf(problem, { backend: 'wasm' });

/** The greatest relative change of a total after any step. */
const drift = (of) =>
  made('analysis', {
    every: 0,
    attach({ domain, system }) {
      const reduced = domain.reducer([system.scalar(of)]);
      const totals = [];
      return {
        measure: () => (totals.push(reduced(0)[0].integral), {}),
        finish: () => ({ [of]: Math.max(...totals.map((each) => Math.abs(each / totals[0] - 1))) }),
      };
    },
  });

describe('a balance law on a refined grid', () => {
  const carried = (wind) =>
    made('formulation', {
      equations: equations`
        fields u
        ${wind}
        flux(u) = u wind^k normal_k
        fastest = abs(wind^k normal_k)
        export beta^i = -wind^i
      `,
    });
  const slanted = equations`wind^i = delta^ij d_j(0.7 x + 0.5 y)`;
  const outwards = equations`wind^i = 0.5 x^i exp(-(r / 2)**8)`;
  const plane = (refinement) => cartesian({ upper: 3, points: [24, 24, 1], refinement });
  const nest = { centre: [0.5, 0.25, 0], levels: 2, radius: 0.5 };
  const sharp = (wind, rest) => ({
    formulation: carried(wind),
    reconstruction: wenoZ(),
    initialFields: { u: 'less(x^2 + x * y + y^2, 1, 2, 1)' },
    boundary: periodic(),
    time: { until: 1 },
    analysis: { drift: drift('u') },
    ...rest,
  });

  test.each([
    ['nested boxes', { grid: plane({ boxes: [nest] }) }],
    ['one time step', { grid: plane({ boxes: [nest], subcycling: 0 }), integrator: sspRk3() }],
    [
      'an edge on a periodic face',
      {
        grid: plane({ boxes: [{ centre: [2, 2.6, 0], levels: 1, radius: 0.8 }, nest] }),
        integrator: lowStorageRk4(),
      },
    ],
    ['moving boxes', { grid: plane({ boxes: [{ ...nest, follow: true }], regrid_steps: 1 }) }],
    ['an error estimate', { grid: plane({ error: { levels: 2, tolerance: 1e-3 } }) }],
  ])('keeps its total to round-off with %s', async (_, rest) => {
    expect((await run(sharp(slanted, rest))).u).toBeLessThan(1e-14);
  });

  test('keeps its total through an edge on the plane of a half turn', async () => {
    const refinement = { boxes: [{ centre: [0.6, 0.9, 0], levels: 1, radius: 0.75 }] };
    const grid = cartesian({
      upper: 4.5,
      spacing: 0.375,
      half_turn: true,
      mirrors: ['z'],
      refinement,
    });
    const whirl = equations`wind^i = delta^ij (x d_j(y) - y d_j(x) + z d_j(z)) exp(-(r / 2)**8)`;
    const rest = { grid, boundary: excision({ points: 1 }), time: { until: 0.5 } };
    expect((await run(sharp(whirl, rest))).u).toBeLessThan(1e-14);
  });

  test('carries a vector through such an edge as the whole grid does', async () => {
    const valueWith = async (half_turn) => {
      const boxes = [1, -1].map((sign) => ({
        centre: [1.4 * sign, 0.85 * sign, 0],
        levels: 1,
        radius: 0.75,
      }));
      const { value } = await run({
        grid: cartesian({
          upper: 4.5,
          points: [24, half_turn ? 12 : 24, 1],
          half_turn,
          refinement: { boxes: boxes.slice(0, half_turn ? 1 : 2) },
        }),
        formulation: made('formulation', {
          equations: equations`
            fields w_i
            flux(w_i) = w_i (y normal_x - x normal_y)
            fastest = abs(y normal_x - x normal_y)
          `,
        }),
        reconstruction: minmod(),
        initialFields: { w_x: 'x * exp(-r^2)' },
        boundary: excision({ points: 1 }),
        faces: { z: periodic() },
        time: { until: 0.2, courant: 0.1 },
        analysis: { value: point({ of: 'w_x', at: [-1.3, 0.2, 0] }) },
      });
      return value;
    };
    expect((await valueWith(true)) / (await valueWith(false))).toBeCloseTo(1, 11);
  });

  test('keeps its total to truncation error about an axis', async () => {
    const driftAt = async (points) => {
      const grid = axisymmetric({
        radius: 4,
        points,
        equatorial: true,
        refinement: { boxes: [{ levels: 1, radius: 1 }] },
      });
      const rest = { grid, boundary: excision({ points: 1 }), initialFields: { u: 'exp(-r^2)' } };
      return (await run(sharp(outwards, rest))).u;
    };
    expect(await convergenceOrder(driftAt, [16, 32])).toBeGreaterThan(1.8);
  });

  test('converges at second order when a smooth wave crosses the edges', async () => {
    const errorAt = async (points) => {
      const { deviation } = await run({
        grid: cartesian({
          upper: 1,
          points: [points, 1, 1],
          refinement: { boxes: [{ levels: 1, radius: 0.5 }] },
        }),
        formulation: carried(slanted),
        reconstruction: wenoZ(),
        initialData: made('initial_data', { equations: equations`export u = sin(pi (x - 0.7 t))` }),
        boundary: periodic(),
        time: { until: 2 },
        analysis: { deviation: error({ of: 'u', operation: 'rms' }) },
      });
      return deviation;
    };
    expect(await convergenceOrder(errorAt, [64, 128])).toBeGreaterThan(1.9);
  });
});

describe('a perfect fluid on a refined grid', () => {
  const gamma = 5 / 3;
  const line = (refinement, rest) => ({
    grid: cartesian({ upper: 0.5, points: [100, 1, 1], refinement }),
    formulation: fixedBackground(),
    matter: [perfectFluid({ gamma })],
    boundary: periodic(),
    integrator: sspRk3(),
    ...rest,
  });

  test('sends a shock through edges, and keeps its rest mass and energy', async () => {
    const sides = [
      { density: 10, pressure: 40 / 3 },
      { density: 1, pressure: 0.1 },
    ];
    const results = await run(
      line(
        { boxes: [{ centre: [0.1, 0, 0], levels: 2, radius: 0.03 }] },
        {
          initialFields: { density: 'less(x, 0, 10, 1)', pressure: 'less(x, 0, 40/3, 0.1)' },
          faces: { x: excision({ points: 1 }) },
          time: { until: 0.35 },
          analysis: {
            mass: drift('Dstar'),
            energy: drift('taustar'),
            behind: point({ of: 'density', at: [0.14, 0, 0] }),
          },
        },
      ),
    );
    expect(Math.max(results.Dstar, results.taustar)).toBeLessThan(1e-13);
    expect(results.behind / riemannSolution(gamma, ...sides)(0.14 / 0.35)).toBeCloseTo(1, 1);
  });

  test('takes no mass from the ghosts beside a steep surface', async () => {
    const results = await run(
      line(
        { boxes: [{ levels: 1, radius: 0.12 }] },
        {
          initialFields: { density: 'max(0, 1 - (x / 0.105)^2)', 'velocity^x': '-x' },
          time: { until: 0.05 },
          analysis: {
            mass: drift('Dstar'),
            outside: reduce({ of: 'density', operation: 'max', inner_radius: 0.12 }),
          },
        },
      ),
    );
    expect(results.outside).toBeLessThan(1e-9);
    expect(results.Dstar).toBeLessThan(1e-9);
  });

  test('carries the boxes that follow a star', async () => {
    const results = await run(
      line(
        { boxes: [{ levels: 2, radius: 0.06, follow: 'star' }] },
        {
          initialFields: {
            density: '1 + 5 * exp(-(x / 0.03)^2)',
            pressure: '0.1',
            'velocity^x': '0.4',
          },
          time: { until: 0.5 },
          analysis: {
            mass: drift('Dstar'),
            star: punctures(),
            peak: reduce({ of: 'density', operation: 'max' }),
          },
        },
      ),
    );
    expect(results.star_1[0]).toBeCloseTo(0.2, 5);
    expect(results.peak).toBeCloseTo(6, 1);
    expect(results.Dstar).toBeLessThan(1e-13);
  });

  test('is needed to follow a star', async () => {
    const refinement = { boxes: [{ levels: 1, radius: 0.06, follow: 'star' }] };
    const problem = line(refinement, {
      matter: [perfectFluid({ suffix: 'B' })],
      time: { until: 1 },
    });
    await expect(run(problem)).rejects.toThrow(/need a fluid without a suffix/);
  });
});
