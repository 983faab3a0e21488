import { error, reduce } from '@lapse/analysis';
import { excision, periodic } from '@lapse/boundaries';
import { component, equations, minmod, sspRk3, wenoZ } from '@lapse/core';
import { adm } from '@lapse/formulations';
import { harmonicLapse, harmonicShift } from '@lapse/gauges';
import { axisymmetric, cartesian, spherical } from '@lapse/grids';
import { sliceOf } from '@lapse/initial-data';
import { fixedBackground, perfectFluid } from '@lapse/matter';
import { evaluator } from '@lapse/tensor';
import { convergenceOrder, exactResiduals, symbolicSetup } from '@lapse/testing';
import { describe, expect, test } from 'vitest';
import { riemannSolution } from './riemann-problem.js';
import { resultsOf } from './support.js';

const made = (kind, part) =>
  component({ kind, name: 'own', description: '', create: () => part })();

describe('a balance law', () => {
  // A cloud that the wind x^i / t blows apart.
  const cloud = (reconstruction) => ({
    formulation: made('formulation', {
      equations: equations`
        fields u
        flux(u) = u x^k normal_k / t
        source(u) = u / t
        fastest = sqrt((x^k normal_k)**2 + 1) / t
      `,
    }),
    reconstruction,
    initialData: made('initial_data', { equations: equations`export u = exp(-(r / t)**2) / t**2` }),
    boundary: excision({ points: 1 }),
    time: { start: 1, until: 1.1, courant: 0.05 },
    analysis: { error: error({ of: 'u', operation: 'rms' }) },
  });
  const mirrors = ['x', 'y', 'z'];

  test.each([
    ['spherical', (points) => spherical({ radius: 5, points })],
    ['stretched axisymmetric', (points) => axisymmetric({ radius: 5, points, stretch: 2 })],
    ['stretched Cartesian', (points) => cartesian({ upper: 5, points, stretch: 2, mirrors })],
  ])('converges at high order on the %s grid', async (_, grid) => {
    const errorAt = async (n) => (await resultsOf({ ...cloud(wenoZ()), grid: grid(n) })).error;
    expect(await convergenceOrder(errorAt, [20, 30])).toBeGreaterThan(4.3);
  });

  test('takes the reconstruction that is chosen', async () => {
    const errorAt = async (points) =>
      (await resultsOf({ ...cloud(minmod()), grid: spherical({ radius: 5, points }) })).error;
    expect(await convergenceOrder(errorAt, [50, 100])).toBeCloseTo(1.8, 0);
  });

  test('refuses a grid with too few ghost points', async () => {
    const grid = spherical({ radius: 5, points: 20, order: 2 });
    await expect(resultsOf({ ...cloud(wenoZ()), grid })).rejects.toThrow(/order 4 or more/);
  });

  test.each([
    [equations`flux(u) = u normal_x`, /must define "fastest"/],
    [equations`source(u) = u`, /needs flux\(u\)/],
    [
      equations`fastest = 1
      flux(u) = d_x(u) normal_x`,
      /cannot use the derivative/,
    ],
  ])('refuses incomplete equations (%#)', (law, message) => {
    const formulation = made('formulation', { equations: equations`${law} fields u` });
    expect(() => symbolicSetup({ formulation }).system).toThrow(message);
  });
});

describe('a perfect fluid', () => {
  test('is solved by the radiation era, as moving observers see it', () => {
    const initialData = made(
      'initial_data',
      sliceOf(equations`
        T = 1 + t + x / 5
        g_ab = T (delta_ab - d_a(t) d_b(t)) - d_a(T) d_b(T)
        u^a = -inverse(g)^ab d_b(T)
        export velocity^i = (u^i / u^t + beta^i) / alpha
        export pressure = 1 / (32 pi T**2)
        export density = 1e-20 / T**(3/2)
      `),
    );
    const { Dstar, Sstar_x, taustar, K_xx, K_yy, hamiltonian, momentum } = exactResiduals({
      formulation: adm(),
      gauge: { lapse: harmonicLapse(), shift: harmonicShift() },
      matter: [perfectFluid({ gamma: 4 / 3, atmosphere: 1e-30 })],
      initialData,
    });
    expect(Math.max(Sstar_x, taustar, K_xx, K_yy, hamiltonian, momentum)).toBeLessThan(1e-13);
    expect(Dstar).toBeLessThan(1e-33);
  });

  const recoverer = (options) => {
    const matter = [perfectFluid(options)];
    const { limits } = symbolicSetup({ formulation: fixedBackground(), matter }).system;
    const { inputs, run } = evaluator([...limits.values()]);
    return (state) => {
      const values = run(inputs.map(({ name }) => state[name] ?? 0));
      return Object.fromEntries([...limits.keys()].map((name, at) => [name, values[at]]));
    };
  };

  test.each([4 / 3, 5 / 3, 2])(
    'with Γ = %f, is recovered from cold to hot, up to W = 99',
    (gamma) => {
      const gas = recoverer({ gamma });
      for (const heat of [1e-4, 1e-2, 0.3, 1, 10, 1e3]) {
        const polytrope = recoverer({ gamma, eos: 'polytrope', k: heat });
        for (const W of [1, 1.001, 1.2, 2, 5, 20, 99]) {
          const [inertia, v] = [
            (1 + (gamma / (gamma - 1)) * heat) * W * W,
            Math.sqrt(1 - 1 / W ** 2),
          ];
          const state = { Dstar: W, Sstar_y: inertia * v, taustar: inertia - heat - W };
          for (const found of [gas(state), polytrope(state)]) {
            expect(found.density, `p/ρ = ${heat}, W = ${W}`).toBeCloseTo(1, 6);
            expect(found['velocity^y']).toBeCloseTo(v, 9);
          }
          expect(gas(state).pressure / heat).toBeCloseTo(1, 6);
        }
      }
    },
  );

  test.each([
    { Dstar: -1, Sstar_x: 3, taustar: 1 },
    { Dstar: 0, Sstar_x: 0, taustar: 0 },
    { Dstar: 1, Sstar_x: 1e9, taustar: 1 },
    { Dstar: 1, Sstar_x: 0.1, taustar: -5 },
  ])('makes the impossible state %o physical', (state) => {
    const found = recoverer({})(state);
    expect(found.density).toBeGreaterThan(0);
    expect(found.pressure).toBeGreaterThanOrEqual(0);
    expect(Math.abs(found['velocity^x'])).toBeLessThan(1);
  });

  test('keeps its mass in a spherical blast', async () => {
    const massAt = async (until) =>
      (
        await resultsOf({
          grid: spherical({ radius: 1, points: 50 }),
          formulation: fixedBackground(),
          matter: [perfectFluid({ gamma: 5 / 3 })],
          initialFields: { density: 'less(r, 0.3, 5, 1)', pressure: 'less(r, 0.3, 5, 0.1)' },
          boundary: excision({ points: 1 }),
          integrator: sspRk3(),
          time: { until },
          analysis: { mass: reduce({ of: 'Dstar', operation: 'integral' }) },
        })
      ).mass;
    expect(await massAt(0.4)).toBeCloseTo(await massAt(0), 10);
  });

  test('in a shock tube converges to the exact solution, and keeps its mass', async () => {
    const [gamma, until] = [5 / 3, 0.4];
    const exact = riemannSolution(
      gamma,
      { density: 10, pressure: 40 / 3 },
      { density: 1, pressure: 1e-6 },
    );
    const distance = made('analysis', {
      attach({ domain, system }) {
        const sample = domain.sampler([system.scalar('density')]);
        const finish = () => {
          const [{ coordinates, values }] = sample(until);
          const gaps = values[0].map((value, n) =>
            Math.abs(value - exact(coordinates[0][n] / until)),
          );
          return { distance: gaps.reduce((a, b) => a + b) / gaps.length };
        };
        return { finish };
      },
    });
    const errorAt = async (points) => {
      const results = await resultsOf({
        grid: cartesian({ upper: 0.5, points: [points, 1, 1] }),
        formulation: fixedBackground(),
        matter: [perfectFluid({ gamma })],
        initialFields: { density: 'less(x, 0, 10, 1)', pressure: 'less(x, 0, 40/3, 1e-6)' },
        boundary: periodic(),
        faces: { x: excision({ points: 1 }) },
        integrator: sspRk3(),
        time: { until },
        analysis: { distance, mass: reduce({ of: 'Dstar', operation: 'integral' }) },
      });
      expect(results.mass).toBeCloseTo(5.5, 10);
      expect(results.distance).toBeLessThan(25 / points);
      return results.distance;
    };
    expect(await convergenceOrder(errorAt, [200, 1600])).toBeGreaterThan(0.8);
  });
});
