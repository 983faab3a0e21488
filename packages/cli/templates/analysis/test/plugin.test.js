import assert from 'node:assert/strict';
import { test } from 'node:test';
import { periodic } from '@lapse/boundaries';
import { run } from '@lapse/cli';
import { adm } from '@lapse/formulations';
import { geodesic, zeroShift } from '@lapse/gauges';
import { cartesian } from '@lapse/grids';
import { fourMetric } from '@lapse/initial-data';
import { volume } from '../dist/index.js';

test('a unit box that is stretched threefold has volume 3', async () => {
  const problem = {
    grid: cartesian({ upper: 0.5, points: [8, 1, 1] }),
    formulation: adm(),
    gauge: { lapse: geodesic(), shift: zeroShift() },
    initialData: fourMetric({ xx: 9 }),
    boundary: periodic(),
    time: { until: 0 },
    analysis: { volume: volume() },
  };
  const { results } = await run(problem, { threads: 1 });
  assert.ok(Math.abs(results.volume - 3) < 1e-12, `the volume is ${results.volume}`);
});
