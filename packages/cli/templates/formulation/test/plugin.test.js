import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { runFile } from '@lapse/cli';
import { convergenceOrder, einsteinResiduals } from '@lapse/testing';
import { adjusted } from '../dist/index.js';

test("the system is Einstein's equation, with any source", () => {
  const residuals = einsteinResiduals({ formulation: adjusted({ lambda: 0.3 }) });
  for (const [name, size] of Object.entries(residuals)) assert.ok(size < 1e-12, `${name}: ${size}`);
});

test('the error falls at fourth order', async () => {
  const file = fileURLToPath(new URL('../run.toml', import.meta.url));
  const errorAt = async (points) =>
    (await runFile(file, { 'params.points': points }, { threads: 1 })).results.error;
  const order = await convergenceOrder(errorAt, [40, 80]);
  assert.ok(Math.abs(order - 4) < 0.2, `the order is ${order}`);
});
