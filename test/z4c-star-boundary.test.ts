import { constraintPreserving, sommerfeld } from '@lapse/boundaries';
import { runAndSample } from '@lapse/cli';
import { z4c } from '@lapse/formulations';
import { gammaDriver, onePlusLog } from '@lapse/gauges';
import { spherical } from '@lapse/grids';
import { perfectFluid, tovStar } from '@lapse/matter';
import { expect, test } from 'vitest';
import { oneThread } from './support.js';

const SPACING = 0.125;
const NEAR = 20;
const MONITOR = 'sqrt(hamiltonian**2 + momentum_i momentum^i + Theta**2 + Z_i Z^i)';

/** The size of the constraints at each point within the near boundary, at the end. */
async function monitor(radius, boundary) {
  const problem = {
    grid: spherical({ radius, spacing: SPACING }),
    formulation: z4c({ kappa1: 0 }),
    gauge: { lapse: onePlusLog(), shift: gammaDriver() },
    matter: [perfectFluid({ eos: 'polytrope', k: 100, gamma: 2, atmosphere: 1e-12 })],
    initialData: tovStar({ central_density: 1.28e-3 }),
    boundary,
    time: { until: 40 },
  };
  const { patches } = await runAndSample(problem, [MONITOR], { ...oneThread, backend: 'wasm' });
  return patches[0].fields[MONITOR].slice(0, NEAR / SPACING);
}

test('a star is 100 times closer to a run with a distant boundary than under Sommerfeld', async () => {
  const reference = await monitor(80, constraintPreserving());
  const distance = (values) =>
    Math.hypot(...values.map((value, n) => (n + 0.5) * (value - reference[n])));
  const [preserving, plain] = [
    distance(await monitor(NEAR, constraintPreserving())),
    distance(await monitor(NEAR, sommerfeld({ order: 4 }))),
  ];
  expect(plain / preserving).toBeGreaterThan(100);
});
