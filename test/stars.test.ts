import { constraints, point, reduce } from '@lapse/analysis';
import { sommerfeld } from '@lapse/boundaries';
import { runFile } from '@lapse/cli';
import { z4c } from '@lapse/formulations';
import { onePlusLog, zeroShift } from '@lapse/gauges';
import { axisymmetric, spherical } from '@lapse/grids';
import {
  bosonStar,
  complexScalar,
  perfectFluid,
  scalar,
  scalarPulse,
  tovStar,
} from '@lapse/matter';
import { convergenceOrder, symbolicSetup } from '@lapse/testing';
import { describe, expect, test } from 'vitest';
import { oneThread, resultsOf } from './support.js';

const solved = async (matter, initialData) =>
  (await symbolicSetup({ matter, initialData }).initialData.solve()).results;

const evolved = (problem) =>
  resultsOf(
    {
      formulation: z4c(),
      gauge: { lapse: onePlusLog(), shift: zeroShift() },
      boundary: sommerfeld(),
      ...problem,
    },
    { backend: 'wasm' },
  );

describe('a TOV star', () => {
  const matter = [perfectFluid({ eos: 'polytrope', k: 100 })];

  test.each([
    [1.28e-3, [1.40016, 1.506176, 9.585624, 8.125144, 0.669861]],
    [8e-3, [1.447294, 1.534986, 5.836728, 4.266701, 0.27307]],
  ])('of density %f has the known masses, radii and lapse', async (central_density, known) => {
    const { unstable, ...results } = await solved(matter, tovStar({ central_density }));
    expect(unstable).toBe(central_density > 3.18e-3);
    Object.values(results).forEach((value, at) => expect(value).toBeCloseTo(known[at], 5));
  });

  test('stays in equilibrium, and keeps its baryons', async () => {
    const results = await evolved({
      grid: spherical({ radius: 40, spacing: 0.25 }),
      matter,
      initialData: tovStar({ central_density: 1.28e-3 }),
      time: { until: 30 },
      analysis: {
        centre: point({ of: 'density' }),
        baryons: reduce({ of: 'Dstar', operation: 'integral' }),
      },
    });
    expect(results.centre / 1.28e-3).toBeCloseTo(1, 2);
    expect(Math.abs(results.baryons / results.baryon_mass - 1)).toBeLessThan(1e-3);
  });
});

describe('a boson star', () => {
  const one = [complexScalar({ mass: 1 })];
  const two = [...one, complexScalar({ mass: 1, suffix: 'B' })];

  test('is heaviest at the limit of Kaup, whatever the mass of its field', async () => {
    const matter = [complexScalar({ potential: '2 * phi_squared' })];
    const { adm_mass } = await solved(matter, bosonStar({ central_amplitude: 0.0765 }));
    expect(2 * adm_mass).toBeCloseTo(0.633, 4);
  });

  test('in a mixed state has the known mass, and is stationary', async () => {
    const until = 10;
    const results = await evolved({
      grid: spherical({ radius: 60, spacing: 0.2 }),
      matter: two,
      initialData: bosonStar({ central_amplitude: 0.0197466, ratio: 1.6 }),
      time: { until },
      analysis: { ground: point({ of: 'RePhi' }), excited: point({ of: 'ImPhiB' }) },
    });
    expect(results.adm_mass).toBeCloseTo(0.852355, 5);
    expect(results.excited_particle_number).toBeCloseTo(0.533056, 5);
    expect(results.ground / 0.0197466).toBeCloseTo(Math.cos(0.926112 * until), 4);
    expect(results.excited / results.excited_amplitude).toBeCloseTo(-Math.sin(0.958144 * until), 4);
  });
});

test('a moving scalar pulse without spherical symmetry satisfies the constraints', async () => {
  const violationAt = async (points) => {
    const { hamiltonian_l2, momentum_l2 } = await evolved({
      grid: axisymmetric({ radius: 3, points, equatorial: true, rotating: false }),
      matter: [scalar({ mass: 1 })],
      initialData: scalarPulse({
        phi: '0.2 * exp(-r^2 - z^2 / 2)',
        Pi: '0.2 * exp(-r^2)',
        accuracy: 1e-7,
      }),
      time: { until: 0 },
      analysis: { constraints: constraints() },
    });
    return hamiltonian_l2 + momentum_l2;
  };
  expect(await convergenceOrder(violationAt, [16, 32])).toBeGreaterThan(3.5);
});

test.each([
  [
    [],
    tovStar({ central_density: 1e-3 }),
    /need a \[\[matter\]\] section with use = "perfect-fluid"/,
  ],
  [[perfectFluid()], tovStar({ central_density: 1e-3 }), /without pressure/],
  [[perfectFluid({ k: 1, gamma: 1.15 })], tovStar({ central_density: 1e-3 }), /no surface/],
  [[perfectFluid({ k: 1 })], tovStar({ central_density: 1e-11 }), /atmosphere/],
  [[complexScalar()], bosonStar({ central_amplitude: 0.01 }), /without mass/],
  [
    [complexScalar({ mass: 1, potential: 1 })],
    bosonStar({ central_amplitude: 0.01 }),
    /must vanish/,
  ],
  [[complexScalar({ mass: 1 })], bosonStar({ central_amplitude: 0.01, ratio: 1 }), /2 \[\[matter/],
  [
    [complexScalar({ mass: 1, potential: '-200 * phi_squared^2' })],
    bosonStar({ central_amplitude: 0.2 }),
    /family ends near the central amplitude 0\.1/,
  ],
  [[scalar()], scalarPulse({ phi: '2 * exp(-r^2)' }), /closes space/],
])('data that cannot exist are refused with the reason (%#)', (matter, data, reason) =>
  expect(solved(matter, data)).rejects.toThrow(reason),
);

test('a star beyond the greatest mass has a rate of growth, and no frequency', async () => {
  const settings = { 'params.central_density': 8e-3 };
  const { results } = await runFile('tov-star', settings, oneThread);
  expect(results).toMatchObject({ unstable: true, radial_frequency_khz: null });
  // Linear perturbation theory gives 11.05.
  expect(Math.abs(results.growth_rate_time / 11.05 - 1)).toBeLessThan(0.01);
});

test('a series that oscillates as it grows is given no rate', async () => {
  const settings = {
    'params.central_density': 8e-3,
    'params.spacing': 0.125,
    'initial_data.kick': -2e-3,
    'analysis.growth_rate.of': 'central_density',
  };
  const notices = [];
  const options = { threads: 1, notify: (line) => notices.push(line) };
  const { results } = await runFile('tov-star', settings, options);
  expect(results.growth_rate).toBeNull();
  expect(notices.join()).toContain('does not grow exponentially');
});
