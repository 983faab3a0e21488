import { combination, point } from '@lapse/analysis';
import { sommerfeld } from '@lapse/boundaries';
import { component, equations } from '@lapse/core';
import { spherical } from '@lapse/grids';
import { expect, test } from 'vitest';
import { resultsOf } from './support.js';

const create = () => ({
  equations: equations`
    fields u
    dt(u) = 0
  `,
});

const combined = (of) =>
  resultsOf(
    {
      params: { scale: 10 },
      grid: spherical({ radius: 8, points: 8 }),
      formulation: component({ kind: 'formulation', name: 'still', description: '', create })(),
      boundary: sommerfeld(),
      time: { until: 0 },
      analysis: { far_out: point({ of: 'r', at: [4, 0, 0] }), result: combination({ of }) },
    },
    { backend: 'wasm' },
  );

test('a combination is a formula in results and params', async () => {
  expect((await combined('sqrt(far_out) * scale + 1e-1')).result).toBeCloseTo(20.1, 12);
});

test('it is null if a result is missing, and refused if it is no formula', async () => {
  expect((await combined('far_ot')).result).toBe(null);
  await expect(combined('far_out +')).rejects.toThrow(/far_out \+/);
});
