import { constraints, point } from '@lapse/analysis';
import { conformalField, scri, weylMirror, weylRadiation } from '@lapse/conformal-field';
import { brillLindquist, flat } from '@lapse/initial-data';
import { integrateOde } from '@lapse/numerics';
import { vertex } from '@lapse/spectral';
import { expect, test } from 'vitest';
import { resultsOf as resultsWith } from './support.js';

/** These kernels are long, and the runs are too short to repay a C compiler. */
const resultsOf = (problem) => resultsWith(problem, { backend: 'wasm' });

const m = 0.5;
const shell = (lower, cells, more = {}) =>
  vertex({
    closure: 'summation-by-parts',
    order: 8,
    lower,
    upper: 1.25,
    points: cells + 1,
    ...more,
  });
const hole = {
  formulation: conformalField({ conformal_factor: 'x^2 / (x + 1/4)^4' }),
  initialData: brillLindquist({ holes: [{ mass: m }] }),
  boundary: weylRadiation(),
};
const pulse = (amplitude) => `${amplitude} * (1 - y^2) * sin(4 * pi * min(t, 1/4))^8`;

/** The areal radius along the conformal geodesic from the isotropic radius rho (Friedrich 2003). */
function arealRadius(rho, time) {
  const start = (rho + m / 2) ** 2 / rho;
  const lapse = Math.sqrt(1 - (2 * m) / start);
  const beta = (2 * lapse) / start;
  const end = (2 / beta) * Math.atanh(time * start * lapse);
  const rate = (_, [r, speed]) => [speed, -m / r ** 2 + beta * (beta * r - lapse)];
  return integrateOde({ rate, start: 0, end, initial: [start, 0] }).at(end)[0];
}

test('Schwarzschild is carried across scri, where it has its own mass', async () => {
  const results = await resultsOf({
    ...hole,
    grid: shell(0.25, 20),
    faces: { lower: weylMirror() },
    time: { until: 0.9, step: 0.004 },
    analysis: {
      inside: point({ of: 'arealRadius', at: [0.75, 0, 0] }),
      beyond: point({ of: 're(psi_0011) R**3', at: [1.25, 0, 0] }),
      scri: scri(),
    },
  });
  expect(results.inside).toBeCloseTo(arealRadius(0.75, 0.9), 6);
  expect(results.beyond).toBeCloseTo(-m, 6);
  expect(results.scri_x / (results.scri_x ** 2 - m ** 2 / 4)).toBeCloseTo(0.9, 6);
  expect(results.bondi_mass).toBeCloseTo(m, 5);
});

test('weak pulses on flat space follow the exact quadrupole wave', async () => {
  const at = [0.75, 0, 0];
  const { ingoing, outgoing } = await resultsOf({
    grid: shell(0.25, 120, { l_max: 2 }),
    formulation: conformalField(),
    boundary: weylRadiation({ wave: pulse(1e-6) }),
    time: { until: 0.625, step: 1 / 200 },
    analysis: {
      ingoing: point({ of: '1e6 re(psi_0000)', at }),
      outgoing: point({ of: '1e6 re(psi_1111)', at }),
    },
  });
  expect(ingoing).toBeCloseTo(1.60796, 2);
  expect(outgoing).toBeCloseTo(0.272858, 2);
});

test('with a filter, noise does not grow at the rates 1 / x or 1 / 2x of the inner sphere', async () => {
  const { size } = await resultsOf({
    grid: shell(0.25, 40, { l_max: 2, filter: 1 }),
    formulation: conformalField(),
    initialData: flat({ noise: 1e-10 }),
    boundary: weylRadiation(),
    time: { until: 8, step: 1 / 60 },
    analysis: { size: point({ of: 'abs(psi_0001) + abs(psi_0111)', at: [0.3, 0.5, 0] }) },
  });
  expect(Math.log(size / 1e-10) / 8).toBeLessThan(1.2);
});

test('on tilted slices, the constraints converge only if the boundary preserves them', async () => {
  const struck = (cells, preserving) =>
    resultsOf({
      ...hole,
      grid: shell(0.75, cells, { l_max: 4 }),
      boundary: weylRadiation({ preserving }),
      faces: { upper: weylRadiation({ wave: pulse(0.1), preserving }) },
      time: { until: 0.2, step: 0.1 / cells },
      analysis: { constraints: constraints() },
    });
  const [coarse, fine, frozen] = [
    await struck(24, true),
    await struck(48, true),
    await struck(48, false),
  ];
  for (const name of ['torsion_l2', 'curvature_l2', 'cotton_l2', 'divergence_l2'])
    expect(Math.log2(coarse[name] / fine[name]), name).toBeGreaterThan(3.5);
  expect(frozen.divergence_l2).toBeGreaterThan(100 * fine.divergence_l2);
});

test('problems that the equations cannot pose are refused, and null slices end the run', async () => {
  const problem = { ...hole, grid: shell(1.2, 9, { order: 4 }), time: { until: 1.3 } };
  const fails = (change, reason) =>
    expect(resultsOf({ ...problem, ...change })).rejects.toThrow(reason);
  await fails({ formulation: conformalField({ conformal_factor: '1 - x' }) }, /start positive/);
  await fails({ grid: shell(0, 20) }, /need a shell/);
  await fails({ boundary: undefined }, /a condition at both ends/);
  await fails({}, /at t = 1\.232\d*, the slices stop being spacelike/);
});
