import assert from 'node:assert/strict';
import { test } from 'node:test';
import { reduce } from '@lapse/analysis';
import { run } from '@lapse/cli';
import { component, equations } from '@lapse/core';
import { spherical } from '@lapse/grids';
import { outgoing } from '../dist/index.js';

const pulse = component({
  kind: 'formulation',
  name: 'pulse',
  description: 'A wave in flat space',
  create: () => ({
    equations: equations`
      fields u, v
      dt(u) = v
      dt(v) = delta^ij d_ij(u)
    `,
    initial: equations`export u = exp(-r**2)`,
  }),
});

async function reflection(speed) {
  const problem = {
    grid: spherical({ radius: 5, points: 100 }),
    formulation: pulse(),
    boundary: outgoing({ speed }),
    time: { until: 9 },
    analysis: { left: reduce({ of: 'u', operation: 'max_abs' }) },
  };
  return (await run(problem, { threads: 1 })).results.left;
}

test('a pulse leaves, unless the speed is wrong', async () => {
  assert.ok((await reflection(1)) < 1e-4);
  assert.ok((await reflection(2)) > 1e-2);
});
