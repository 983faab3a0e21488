import { reduce } from '@lapse/analysis';
import { sommerfeld } from '@lapse/boundaries';
import { equations, heun, rk4, sspRk3 } from '@lapse/core';
import { z4c } from '@lapse/formulations';
import { gammaDriver, onePlusLog } from '@lapse/gauges';
import { spherical } from '@lapse/grids';
import { flat } from '@lapse/initial-data';
import { expect, test } from 'vitest';
import { givenAs, resultsOf } from './support.js';

async function warningsOf(problem) {
  const notices = [];
  const notify = (line) => notices.push(line);
  const results = await resultsOf(
    { boundary: sommerfeld(), ...problem },
    { notify, backend: 'wasm' },
  );
  return { ...results, warnings: notices.filter((line) => line.includes('unstable')) };
}

// The limits are where the Taylor polynomial of exp(−η Δt) reaches ±1.
test.each([
  ['rk4', rk4, 2.785],
  ['ssp-rk3', sspRk3, 2.513],
  ['heun', heun, 2],
])('with %s, the warning comes just when a damped field grows', async (_, integrator, limit) => {
  for (const share of [0.99, 1.01]) {
    const step = (share * limit) / 4;
    const { size, warnings } = await warningsOf({
      grid: spherical({ radius: 100, points: 20, dissipation: 0 }),
      formulation: givenAs(
        'formulation',
        equations`
        fields u
        dt(u) = -4 u
      `,
      ),
      initialData: givenAs('initial_data', equations`export u = 1`),
      integrator: integrator(),
      time: { until: 3 * step, step },
      analysis: { size: reduce({ of: 'abs(u)', operation: 'max' }) },
    });
    expect([size > 1, warnings.length]).toEqual(share > 1 ? [true, 1] : [false, 0]);
  }
});

test('a damped shift is checked against the step of the coarsest level', async () => {
  const boxes = [{ levels: 2, radius: 20 }];
  const warningsWith = async (subcycling) => {
    const { warnings } = await warningsOf({
      grid: spherical({ radius: 160, points: 20, refinement: { boxes, subcycling } }),
      formulation: z4c(),
      gauge: { lapse: onePlusLog(), shift: gammaDriver({ eta: 2 }) },
      initialData: flat(),
      time: { until: 2 },
    });
    return warnings.join();
  };
  expect(await warningsWith(2)).toMatch(
    /step 2 is unstable: shift "gamma-driver" damps beta at the rate 2, .* below 1.39/,
  );
  expect(await warningsWith(1)).toBe('');
});
