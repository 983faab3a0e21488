import { point } from '@lapse/analysis';
import { runFile } from '@lapse/cli';
import { component, equations } from '@lapse/core';
import { tetradCmc, tetradScalar } from '@lapse/formulations';
import { spectralShell } from '@lapse/spectral';
import { describe, expect, test } from 'vitest';
import { oneThread, resultsOf } from './support.js';

/** These runs are so small that a C compiler would take longer than they do. */
const wasm = { ...oneThread, backend: 'wasm' };
const resultsOfFile = async (name, settings) => (await runFile(name, settings, wasm)).results;

describe('hyperboloidal Bowen-York data', () => {
  test('without spin or boost they are Schwarzschild, with a throat or a trumpet', async () => {
    const throat = await resultsOfFile('hyperboloidal-data', {});
    expect(throat.irreducible_mass).toBeCloseTo(0.85, 8);
    expect(throat.omega_max).toBeCloseTo(1.55248145, 8);
    const trumpet = await resultsOfFile('hyperboloidal-data', {
      'initial_data.holes': [{ c: 1, radius: 1e-6, surface: 'trumpet' }],
    });
    expect(2 * trumpet.irreducible_mass).toBeCloseTo(1.690626, 5);
  });

  test('the boosted hole has the mass and boost of Buchman et al., and lags behind', async () => {
    const { irreducible_mass, omega_max, polar_radii } = await resultsOfFile('hyperboloidal-data', {
      'params.c': 1.0086,
      'params.throat_radius': 0.10319,
      'params.momentum': [0, 0, 1],
      'params.q': [0, 0, 0.10319 ** 2],
      'initial_data.accuracy': 1e-6,
    });
    expect(irreducible_mass).toBeCloseTo(0.85, 4);
    expect(omega_max / irreducible_mass).toBeCloseTo(1.77, 2);
    expect(polar_radii[0]).toBeLessThan(polar_radii[1]);
  });
});

describe('the tetrad system', () => {
  const K = 3;
  const flat = (more, lapse = 1) =>
    component({
      kind: 'initial_data',
      name: 'flat',
      description: 'Minkowski space, with a rough first guess for the lapse',
      create: () => ({
        equations: equations({ K, lapse })`
          export Omega = K (1 - delta_ij x^i x^j) / 6
          export alpha = lapse / Omega
          export gamma_ij = delta_ij / Omega**2
          export K_ij = -K / 3 gamma_ij
          export meanCurvature = K
          export innerEdge = 0
          export outerEdge = 1
          ${more}
        `,
      }),
    })();
  const at = (R, names) =>
    Object.fromEntries(
      Object.entries(names).map(([name, of]) => [name, point({ of, at: [R, 0, 0] })]),
    );

  test('its solves find the hyperboloids of Minkowski space', async () => {
    const R = 0.6;
    const results = await resultsOf(
      {
        grid: spectralShell({ points: 8 }),
        formulation: tetradCmc(),
        initialData: flat(equations``),
        time: { until: 1 },
        analysis: at(R, { omega: 'Omega', lapse: 'lapse', shift: 'beta^x', trace: 'expansion' }),
      },
      wasm,
    );
    const exact = { omega: (1 - R * R) / 6, lapse: (1 + R * R) / 6, shift: -R / 3, trace: 1 };
    for (const [name, value] of Object.entries(exact))
      expect(results[name], name).toBeCloseTo(K * value, 10);
  });

  test('a weak scalar wave passes through the centre and out to scri', async () => {
    // Φ = [g(u) − g(v)] Ω / R with g = A u³ / (1 + u²)², at t = 0 and K = 3.
    const A = 1e-6;
    const g = (u) => (A * u ** 3) / (1 + u * u) ** 2;
    const wave = equations({ A })`
      u = t + (1 - r) / (1 + r)
      v = t + (1 + r) / (1 - r)
      export varphi = A (u**3 / (1 + u**2)**2 - v**3 / (1 + v**2)**2) / r
      export varpi = 2 (dt(varphi) + x^i d_i(varphi) + varphi) / (1 + r**2)
    `;
    const errorWith = async (points) => {
      const { signal } = await resultsOf(
        {
          grid: spectralShell({ points }),
          formulation: tetradCmc(),
          matter: [tetradScalar()],
          initialData: flat(wave),
          time: { until: 1 },
          analysis: at(1, { signal: 'varphi' }),
        },
        wasm,
      );
      return Math.abs(signal / g(1) - 1);
    };
    const [coarse, fine] = [await errorWith(8), await errorWith(16)];
    expect(fine).toBeLessThan(1e-6);
    expect(coarse / fine).toBeGreaterThan(100);
  });

  test('Schwarzschild stays still', async () => {
    const { omega, lapse, bondi_mass } = await resultsOfFile('tetrad-schwarzschild', {
      'params.until': 10,
    });
    expect(omega / 0.03565770558).toBeCloseTo(1, 8);
    expect(lapse / 0.02099280221).toBeCloseTo(1, 8);
    expect(bondi_mass).toBeCloseTo(1, 8);
  });

  test('what a shell of scalar field does not radiate, the hole swallows', async () => {
    const results = await resultsOfFile('tetrad-scalar', {
      'params.points': 44,
      'params.until': 70,
    });
    expect(results.radiated_energy).toBeGreaterThan(0.05);
    expect(results.bondi_balance).toBeLessThan(1e-3);
    expect(results.horizon_mass).toBeCloseTo(results.bondi_mass, 3);
  });

  test('in three dimensions a hole keeps its spin, and does not wind up the triad', async () => {
    const results = await resultsOfFile('tetrad-spin', {
      'params.points': 12,
      'params.l_max': 3,
      'params.until': 0.5,
      'formulation.tolerance': 1e-6,
      'initial_data.accuracy': 1e-6,
      'initial_data.horizons': false,
      'analysis.twist': { use: 'point', of: 'B_x^y', at: [0.03, 0, 0] },
    });
    expect(results.horizon_angular_momentum[2]).toBeCloseTo(0.2, 4);
    // By now the frames there have been dragged through 2 S t / r³ = 0.03.
    expect(Math.abs(results.twist)).toBeLessThan(2e-3);
  });

  test('slices that cross end the run', () =>
    expect(
      resultsOf(
        {
          grid: spectralShell({ points: 8, inner: 0.5 }),
          formulation: tetradCmc(),
          initialData: flat(equations``, -1),
          time: { until: 1 },
        },
        wasm,
      ),
    ).rejects.toThrow('the lapse is no longer positive'));

  test.each([
    ['tetrad-schwarzschild', { 'params.c': 0.5 }, 'no slice enters the black hole'],
    ['tetrad-schwarzschild', { 'params.radius': 0.01 }, 'has its throat at 0.0126696'],
    ['tetrad-schwarzschild', { 'grid.inner': 0.05 }, 'waves enter through the inner face'],
    ['tetrad-scalar', { 'grid.inner': 0.001 }, 'the initial data begin at 0.00129489'],
    ['hyperboloidal-data', { 'params.mean_curvature': 0 }, 'mean curvature is positive'],
    ['hyperboloidal-data', { 'params.throat_radius': 100 }, 'the hole reaches scri'],
  ])('%s with %o ends with the reason', (name, settings, reason) =>
    expect(resultsOfFile(name, settings)).rejects.toThrow(reason),
  );
});
