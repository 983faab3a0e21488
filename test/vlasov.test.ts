import { constraints, drift, period, reduce } from '@lapse/analysis';
import { sommerfeld } from '@lapse/boundaries';
import { withSetup } from '@lapse/cli';
import { sspRk3 } from '@lapse/core';
import { lapseCollapse } from '@lapse/critical';
import { constrained211, z4c } from '@lapse/formulations';
import { gammaDriver, onePlusLog } from '@lapse/gauges';
import { axisymmetric, cartesian, spherical } from '@lapse/grids';
import { flat, kerr, kerrSchild } from '@lapse/initial-data';
import { collisionless, dustBall, fixedBackground, vlasov } from '@lapse/matter';
import { particle } from '@lapse/particles';
import { exactResiduals } from '@lapse/testing';
import { describe, expect, test } from 'vitest';
import { oneThread, resultsOf as resultsWith } from './support.js';

/** It compiles far sooner than C, and these runs are short. */
const wasm = { ...oneThread, backend: 'wasm' };
const resultsOf = (problem) => resultsWith({ boundary: sommerfeld(), ...problem }, wasm);

test('a particle in Kerr spacetime oscillates at the epicyclic frequencies', async () => {
  const [a, R] = [-0.5, 10];
  const radius = (R - 1 + Math.sqrt(R * R - 2 * R + a * a)) / 2;
  const L =
    (R * R - 2 * a * R ** 0.5 + a * a) / (R ** 0.75 * Math.sqrt(R ** 1.5 - 3 * R ** 0.5 + 2 * a));
  const orbit = 2 * Math.PI * (R ** 1.5 + a);
  const results = await resultsOf({
    grid: axisymmetric({ radius: 30, points: 4, order: 2 }),
    formulation: fixedBackground(),
    initialData: kerr({ spin: a }),
    matter: [vlasov({ list: [{ position: [0, radius, 0], momentum: [-L / radius, 1e-5, 1e-5] }] })],
    time: { until: 9 * orbit, step: orbit / 100 },
    analysis: {
      distance: particle({ of: 'r', every: 0 }),
      height: particle({ of: 'X^z', every: 0 }),
      radial: period({ of: 'distance', stop_after: 1 }),
      vertical: period({ of: 'height' }),
    },
  });
  expect((results.radial / orbit) ** -2).toBeCloseTo(
    1 - 6 / R + (8 * a) / R ** 1.5 - (3 * a * a) / R ** 2,
    3,
  );
  expect((results.vertical / orbit) ** -2).toBeCloseTo(
    1 - (4 * a) / R ** 1.5 + (3 * a * a) / R ** 2,
    3,
  );
});

test('a dust ball under Z4c follows the cycloid of Oppenheimer and Snyder', async () => {
  const [R, eta] = [4, 1.2];
  const surface = (R - 1 + Math.sqrt(R * R - 2 * R)) / 2;
  const density = 3 / (4 * Math.PI * R ** 3);
  const when = 'tau - then';
  const results = await resultsOf({
    params: { density, then: Math.sqrt(R ** 3 / 8) * (eta + Math.sin(eta)) },
    grid: spherical({ radius: 30, stretch: 3, spacing: 0.1 }),
    formulation: z4c(),
    gauge: { lapse: onePlusLog(), shift: gammaDriver() },
    initialData: dustBall({ radius: R }),
    matter: [
      vlasov({
        distribution: 'density',
        conformal_power: 0,
        support: { r: [0, surface] },
        lattice: { per_cell: 24 },
        proper_time: true,
      }),
    ],
    time: { until: 30, courant: 0.5 },
    analysis: {
      edge: particle({ of: 'r sqrt(gamma_yy)', near: [surface, 0, 0], when }),
      centre: particle({ of: 'rho', when, stop: true }),
    },
  });
  const shrinkage = (1 + Math.cos(eta)) / 2;
  expect(Math.abs(results.edge_then / results.edge_initial / shrinkage - 1)).toBeLessThan(0.02);
  expect(Math.abs((results.centre_then / density) * shrinkage ** 3 - 1)).toBeLessThan(0.02);
});

test('a warm shell has the same masses on spherical and Cartesian grids', async () => {
  const massesOn = (grid) =>
    resultsOf({
      grid,
      formulation: fixedBackground(),
      initialData: collisionless(),
      matter: [
        vlasov({
          distribution: '0.03 * (r * (3 - r))^2',
          support: { r: [0, 3], v1: [-0.4, 0] },
          amplitude: 0.1,
          particles: 5000,
        }),
      ],
      time: { until: 0 },
    });
  const line = await massesOn(spherical({ radius: 12, stretch: 3, points: 60, order: 2 }));
  const box = await massesOn(
    cartesian({ upper: 12, stretch: 3, points: 14, order: 2, mirrors: ['x', 'y', 'z'] }),
  );
  expect(line.adm_mass).toBeGreaterThan(0.2);
  expect(box.adm_mass / line.adm_mass).toBeCloseTo(1, 1.7);
  expect(box.rest_mass / line.rest_mass).toBeCloseTo(1, 1.7);
});

describe('the constrained (2+1)+1 system', () => {
  test('holds Kerr spacetime still', () => {
    const residuals = exactResiduals(
      { formulation: constrained211(), initialData: kerr({ spin: 0.8 }) },
      { centre: [2, 0, 1, 0], halfWidth: 0, count: 1 },
    );
    // The value at the faces is still only in the limit of a large radius.
    for (const [name, size] of Object.entries(residuals))
      if (name !== 'edge') expect(size, name).toBeLessThan(1e-12);
    expect(Object.keys(residuals)).toContain('momentum');
  });

  const torus = (more) => ({
    formulation: constrained211(),
    initialData: collisionless({ curvature: 'planar' }),
    boundary: sommerfeld(),
    ...more,
  });

  test('keeps the mass of a rotating torus, and its momentum constraint converges', async () => {
    const runAt = (points) =>
      resultsOf(
        torus({
          grid: axisymmetric({ radius: 24, points, order: 2, dissipation: 0.5, equatorial: true }),
          matter: [vlasov({ family: 'R4', amplitude: 0.1, lattice: { momenta: points / 6 } })],
          integrator: sspRk3(),
          time: { until: 6, courant: 0.75 },
          analysis: {
            constraints: constraints({ outer_radius: 16 }),
            mass: reduce({ of: 'massDensity', operation: 'integral', every: 1 }),
            change: drift({ of: 'mass' }),
            fate: lapseCollapse({ survival: true }),
          },
        }),
      );
    const [coarse, fine] = [await runAt(24), await runAt(48)];
    expect(Math.log2(coarse.momentum_l2 / fine.momentum_l2)).toBeGreaterThan(1.5);
    expect(fine.change).toBeLessThan(0.005);
    // An independent solution, with no outer boundary.
    expect(fine.adm_mass / 1.3753).toBeCloseTo(1, 1.7);
    expect(fine.angular_momentum / 0.6824).toBeCloseTo(1, 2);
    expect(fine.outcome).toBe('dispersal');
  });
});

describe('before any work, a run is refused', () => {
  const ring = { R: [1, 2], z: [-1, 1], v3: [0, 1] };
  const plain = {
    grid: axisymmetric({ radius: 4, points: 8, equatorial: true }),
    formulation: fixedBackground(),
    initialData: flat(),
    boundary: sommerfeld(),
    time: { until: 1 },
  };
  const check = (matter, more = {}, host = {}) =>
    withSetup(
      { ...plain, matter: [vlasov(matter)], ...more },
      { ...wasm, ...host },
      (setup) => setup.domain,
    );
  const refinement = { boxes: [{ levels: 1, radius: 1 }], subcycling: 0 };
  const refined = axisymmetric({ radius: 4, points: 16, refinement });
  const good = { distribution: '1', support: ring };

  test.each([
    [/not negative, but it is -/, { distribution: 'R - 1.5', support: ring }],
    [/is empty/, { distribution: 'max(0, R - 3)', support: ring }],
    [/reaches outside the grid/, { distribution: '1', support: { ...ring, R: [1, 5] } }],
    [/\(x, y, −z\), but the distribution lacks it/, { distribution: '2 + z', support: ring }],
    [/rotations about the z axis/, { distribution: '3 + x', support: ring }],
    [/unknown name "v4"/, { distribution: 'v4', support: ring }],
    [/the support needs r;/, { distribution: '1', support: { R: [1, 2] } }],
    [/either family or distribution/, { ...good, family: 'R4' }],
    [/is outside the grid/, { list: [{ position: [0, 0, 9] }] }],
    [/sense of rotation/, good, { grid: axisymmetric({ radius: 4, points: 8, rotating: false }) }],
    [/cell centring/, good, { grid: axisymmetric({ radius: 4, points: 8, centring: 'vertex' }) }],
    [/without refinement$/, good, { grid: refined }],
    [/unknown name "alhpa"/, { ...good, remove: '0.1 - alhpa' }],
    [/quasi-isotropic/, good, { formulation: constrained211(), initialData: kerrSchild() }],
    [/its own lapse/, good, { formulation: constrained211(), gauge: { lapse: onePlusLog() } }],
    [/conformal_power = 8/, { ...good, conformal_power: 0 }, { initialData: collisionless() }],
    [
      /without refinement$/,
      good,
      { grid: refined },
      { team: { rank: 0, size: 2, gather: (own) => [own, own], exchange() {} } },
    ],
  ])('with %s', (message, ...given) => expect(check(...given)).rejects.toThrow(message));
});
