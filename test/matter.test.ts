import { point, reduce } from '@lapse/analysis';
import { sommerfeld } from '@lapse/boundaries';
import { component, equations } from '@lapse/core';
import { adm, bssn, z4c } from '@lapse/formulations';
import { geodesic, harmonicLapse, harmonicShift, zeroShift } from '@lapse/gauges';
import { axisymmetric, spherical } from '@lapse/grids';
import { sliceOf } from '@lapse/initial-data';
import { complexScalar, fixedBackground, maxwell, reissnerNordstrom, scalar } from '@lapse/matter';
import { exactResiduals } from '@lapse/testing';
import { describe, expect, test } from 'vitest';
import { resultsOf } from './support.js';

const exact = (spacetime) =>
  component({
    kind: 'initial_data',
    name: 'exact',
    description: 'A solution',
    create: () => sliceOf(spacetime),
  })();

const harmonic = { lapse: harmonicLapse(), shift: harmonicShift() };
const largest = (residuals) =>
  Math.max(
    ...Object.entries(residuals).flatMap(([name, size]) =>
      /^(alpha|beta)/.test(name) ? [] : size,
    ),
  );

describe.each([adm, bssn, z4c].map((each) => [each.name, each()]))('%s', (_, formulation) => {
  test('with two scalars, is solved by power-law inflation as moving observers see it', () => {
    // a = T², φ = ln(T) / √(2π), V = 5 / (4π T²); each scalar carries half of the energy.
    const initialData = exact(equations`
      T = 1 + t + x / 20
      g_ab = T**4 (delta_ab - d_a(t) d_b(t)) - d_a(T) d_b(T)
      export phi = log(T) / sqrt(4 pi)
      export Pi = (dt(phi) - beta^i d_i(phi)) / alpha
      export phiB = -phi
      export PiB = -Pi
    `);
    const matter = [
      scalar({ potential: '5 / (8 * pi) * exp(-4 * sqrt(pi) * phi)' }),
      scalar({ potential: '5 / (8 * pi) * exp(4 * sqrt(pi) * phi)', suffix: 'B' }),
    ];
    const problem = { formulation, gauge: harmonic, initialData, matter };
    expect(largest(exactResiduals(problem))).toBeLessThan(1e-11);
  });

  test('with Maxwell, is solved by a boosted hole with both charges', () => {
    const initialData = exact(equations`
      T = (5 t - 3 x) / 4
      R = sqrt(((5 x - 3 t) / 4)**2 + y**2 + z**2)
      g_ab = eta_ab + (2 / R - 1/4 / R**2) d_a(T + R) d_b(T + R)
      metric gamma
      A_a = d_a(T + R) / R
      F_ab = d_a(A_b) - d_b(A_a)
      e^i = gamma^ij (F_jt - beta^k F_jk) / alpha
      b^i = epsilon^ijk F_jk / 2
      export E^i = 3/10 e^i - 4/10 b^i
      export B^i = 3/10 b^i + 4/10 e^i
    `);
    const problem = { formulation, gauge: harmonic, initialData, matter: [maxwell()] };
    expect(largest(exactResiduals(problem))).toBeLessThan(1e-11);
  });
});

describe('on a fixed background', () => {
  test('a complex plane wave has the frequency that its potential gives', () => {
    // |φ|² = 1/4, so ω² = k² + m² + 4 λ |φ|² = 4 + 4 + 1.
    const initialData = exact(equations`
      g_ab = eta_ab
      export RePhi = cos(2 x - 3 t) / 2
      export ImPhi = sin(2 x - 3 t) / 2
      export RePi = dt(RePhi)
      export ImPi = dt(ImPhi)
    `);
    const matter = [complexScalar({ mass: 2, potential: 'lambda * phi_squared^2' })];
    const problem = { formulation: fixedBackground(), initialData, matter, params: { lambda: 1 } };
    // The constraints are among these, and are those of the background alone.
    expect(largest(exactResiduals(problem))).toBeLessThan(1e-13);
  });

  test('an electric dipole follows the exact solution and keeps its energy', async () => {
    const t = 2;
    const { centre, energy } = await resultsOf({
      grid: axisymmetric({ radius: 7, spacing: 0.05 }),
      formulation: fixedBackground(),
      matter: [maxwell()],
      initialFields: {
        'E^x': '4 * exp(-r^2) * x * z',
        'E^y': '4 * exp(-r^2) * y * z',
        'E^z': '4 * exp(-r^2) * (1 - x^2 - y^2)',
      },
      boundary: sommerfeld(),
      time: { until: t },
      analysis: {
        centre: point({ of: 'E^z' }),
        energy: reduce({ of: 'rho', operation: 'integral' }),
      },
    });
    expect(centre).toBeCloseTo((4 - 16 * t ** 2 + (16 * t ** 4) / 3) * Math.exp(-t * t), 3);
    expect(energy).toBeCloseTo((5 * Math.sqrt(2 * Math.PI)) / 16, 3);
  });
});

describe('initial fields', () => {
  const problem = {
    grid: spherical({ radius: 4, points: 40 }),
    formulation: adm(),
    gauge: { lapse: geodesic(), shift: zeroShift() },
    matter: [scalar()],
    boundary: sommerfeld(),
    time: { until: 0 },
  };

  test('build on the value that the data give', async () => {
    const { lapse } = await resultsOf({
      ...problem,
      params: { size: 3 },
      gauge: { lapse: harmonicLapse(), shift: zeroShift() },
      initialFields: { alpha: 'value + size * r^2' },
      analysis: { lapse: point({ of: 'alpha', at: [1, 0, 0] }) },
    });
    expect(lapse).toBeCloseTo(4, 10);
  });

  test('must name an evolved component', async () => {
    await expect(resultsOf({ ...problem, initialFields: { pi: 1 } })).rejects.toThrow(
      /no component "pi" is evolved; did you mean/,
    );
  });

  test('a charged hole needs a field to carry its charge', async () => {
    const initialData = reissnerNordstrom({ charge: 0.5 });
    await expect(resultsOf({ ...problem, initialData })).rejects.toThrow(/maxwell/);
  });
});
