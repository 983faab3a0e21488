import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { point, powerLaw, sinusoids } from '@lapse/analysis';
import { periodic, sommerfeld } from '@lapse/boundaries';
import { solve } from '@lapse/core';
import { adm, z4c } from '@lapse/formulations';
import { geodesic, harmonicLapse, zeroShift } from '@lapse/gauges';
import { axisymmetric, cartesian, spherical } from '@lapse/grids';
import { brillLindquist, fourMetric, linearWave } from '@lapse/initial-data';
import { loadHdf5 } from '@lapse/output/internal';
import { kuibit, sxs, teukolskyWave, waves } from '@lapse/waves';
import { describe, expect, test } from 'vitest';
import { exactWave } from '../bench/teukolsky-exact.js';
import { resultsOf, temporaryFolder } from './support.js';

const linear = {
  formulation: adm(),
  gauge: { lapse: geodesic(), shift: zeroShift() },
  boundary: sommerfeld(),
};
const rowsOf = (path) =>
  readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split('\t').map(Number));

describe('Ψ₄ of a Teukolsky wave has the exact modes, in sign and phase', () => {
  const exact = exactWave({ amplitude: 1e-7, width: 10, power: 10 });
  const grids = {
    whole: { upper: 24, points: 32 },
    octant: { upper: 24, points: 16, mirrors: ['x', 'y', 'z'] },
    quadrant: { upper: 24, spacing: 1.5, mirrors: ['z'], half_turn: true },
  };

  // The modes m = −2 to 2, in units of the mode (2, 2) of the wave that goes as cos 2φ.
  test.each([
    [2, 'octant', [1, 0, 0, 0, 0, 0, 0, 0, 1, 0]],
    [-2, 'quadrant', [0, 1, 0, 0, 0, 0, 0, 0, 0, -1]],
    [1, 'whole', [0, 0, 1, 0, 0, 0, -1, 0, 0, 0]],
  ])('m = %i on the %s grid', async (m, grid, wanted) => {
    const directory = temporaryFolder();
    const problem = {
      ...linear,
      task: solve(),
      grid: cartesian({ ...grids[grid], order: 6 }),
      initialData: teukolskyWave({ m }),
      analysis: { waves: waves({ radii: [20], every: 1, l_max: 3 }) },
      output: { kuibit: kuibit() },
    };
    const results = await resultsOf(problem, { directory });
    const modesOf = (l) =>
      [-2, -1, 0, 1, 2].flatMap((order) => {
        const [[, re, im]] = rowsOf(
          join(directory, `kuibit/waves/mp_psi4_l${l}_m${order}_r20.00.asc`),
        );
        return [re, im].map((part) => (20 * part) / exact.psi4(0, 20));
      });
    modesOf(2).forEach((part, at) => expect(Math.abs(part - wanted[at])).toBeLessThan(0.01));
    modesOf(3).forEach((part) => expect(Math.abs(part)).toBeLessThan(0.01));
    expect(results.radiated_energy).toBeNull();
  });
});

test('an evolved wave has the exact energy and waveform at infinity, in the SXS convention', async () => {
  const directory = temporaryFolder();
  const exact = exactWave({ amplitude: 1e-7, width: 10, power: 10 });
  const problem = {
    ...linear,
    formulation: z4c(),
    gauge: { lapse: harmonicLapse(), shift: zeroShift() },
    grid: axisymmetric({
      radius: 90,
      spacing: 1,
      order: 6,
      equatorial: true,
      rotating: false,
      dissipation: 0.02,
    }),
    initialData: teukolskyWave({ m: 0 }),
    time: { until: 78, courant: 0.5 },
    analysis: {
      waves: waves({ radii: [55, 65, 75], every: 1, l_max: 2 }),
      single: waves({ radii: [75], every: 1, l_max: 2 }),
    },
    output: { sxs: sxs() },
  };
  const results = await resultsOf(problem, { directory });
  // This quadrupole has three times the square of the one for m = 2, all in one mode.
  expect(results.radiated_energy / (3 * exact.energy)).toBeCloseTo(1, 2);
  expect(results.single_radiated_energy / (3 * exact.energy)).toBeCloseTo(1, 2);

  const hdf5 = await loadHdf5();
  for (const [file, order, sign] of [
    ['rMPsi4', 6, -1],
    ['rhOverM', 4, 1],
  ]) {
    const path = join(directory, `sxs/waves/${file}_Asymptotic_GeometricUnits.h5`);
    const rows = hdf5.read(path, (root) => root.get('Extrapolated_N2.dir/Y_l2_m0.dat').to_array());
    const wanted = rows.map(([u]) => sign * Math.sqrt(6) * exact.atInfinity(order, u));
    const errors = rows.map(([, re, im], at) => Math.hypot(re - wanted[at], im));
    expect(Math.max(...errors) / Math.max(...wanted)).toBeLessThan(0.03);
  }
});

test('a change of slicing alone moves the ADM integral, and not the Hawking mass', async () => {
  const shape = { radius: 20, spacing: 0.4, order: 6, equatorial: true, rotating: false };
  const { energy_drift, hawking_drift } = await resultsOf({
    ...linear,
    formulation: z4c(),
    gauge: { lapse: harmonicLapse(), shift: zeroShift() },
    grid: axisymmetric({ ...shape, dissipation: 0.02 }),
    initialData: brillLindquist({ holes: [{ mass: 1 }] }),
    time: { until: 6, courant: 0.5 },
    analysis: { waves: waves({ radii: [8], every: 0.4, l_max: 2, balance: true }) },
  });
  expect(hawking_drift).toBeLessThan(1e-4);
  expect(energy_drift).toBeGreaterThan(1e-3);
});

test.each([
  [cartesian({ upper: 10, points: 8 }), { radii: [5, 10.5] }, 'radius 10.5 does not fit'],
  [cartesian({ upper: 10, points: 8 }), { radii: [5], extrapolation: 1 }, 'needs 2 radii'],
  [axisymmetric({ radius: 10, points: 8 }), { radii: [5], mode: [2, 2] }, 'only m = 0'],
  [spherical({ radius: 10, points: 8 }), { radii: [5] }, 'no gravitational waves'],
])('extraction that cannot work is refused (%#)', (grid, options, message) =>
  expect(
    resultsOf({
      ...linear,
      grid,
      time: { until: 1 },
      analysis: { waves: waves({ every: 1, ...options }) },
    }),
  ).rejects.toThrow(message),
);

describe('fits to a series', () => {
  const line = {
    ...linear,
    grid: cartesian({ upper: 0.5, points: [50, 1, 1] }),
    boundary: periodic(),
  };

  test('find the frequency of a plane wave', async () => {
    const { omega } = await resultsOf({
      ...line,
      initialData: linearWave(),
      time: { until: 3 },
      analysis: {
        h: point({ of: 'gamma_yy', every: 0.05 }),
        omega: sinusoids({ of: 'h', background: 1, part: 'real' }),
      },
    });
    expect(omega).toBeCloseTo(2 * Math.PI, 3);
  });

  test('find an exponent of the Kasner universe', async () => {
    const { exponent } = await resultsOf({
      ...line,
      initialData: fourMetric({ xx: 't^(-2/3)', yy: 't^(4/3)', zz: 't^(4/3)' }),
      time: { start: 1, until: 3 },
      analysis: {
        g: point({ of: 'gamma_xx', every: 0.1 }),
        exponent: powerLaw({ of: 'g', from: 1.5 }),
      },
    });
    expect(exponent).toBeCloseTo(-2 / 3, 7);
  });

  test('that fail are null, say why, and leave the other results', async () => {
    const problem = {
      ...line,
      initialData: linearWave(),
      time: { until: 1 },
      analysis: {
        h: point({ of: 'gamma_yy - 1', every: 0.05 }),
        exponent: powerLaw({ of: 'h', from: 0.1 }),
        omega: sinusoids({ of: 'h', from: 0.9 }),
      },
    };
    const notices = [];
    const results = await resultsOf(problem, { notify: (line) => notices.push(line) });
    expect(results).toMatchObject({ h: expect.any(Number), exponent: null, omega: null });
    expect(notices.join('\n')).toMatch(
      /exponent is null: .* one sign\n.*omega is null: .* samples/,
    );
  });

  test('refuse a series that nothing measures', () =>
    expect(
      resultsOf({ ...line, time: { until: 1 }, analysis: { omega: sinusoids({ of: 'h' }) } }),
    ).rejects.toThrow('no analysis measures "h"'));
});
