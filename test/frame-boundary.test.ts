import { runFile } from '@lapse/cli';
import { expect, test } from 'vitest';
import { oneThread } from './support.js';

const measure = async (settings) =>
  (await runFile('friedrich-nagy-boundary', settings, { ...oneThread, backend: 'wasm' })).results;

test.each([1, -1])('a pulse leaves the tilted frame of Friedrich-Nagy along %i z', async (way) => {
  const found = await measure({
    'params.direction': way,
    'params.acceleration': 0.2,
    'params.spacing': 0.2,
    'params.until': 10,
  });
  expect(found.tide_max / 1e-8).toBeLessThan(2e-3);
});

test('the boundary of Friedrich-Nagy is refused on the faces along x', async () => {
  const across = { 'grid.points': [8, 1, 8], 'boundary.use': 'maximally-dissipative' };
  await expect(measure(across)).rejects.toThrow(/for the faces along z alone; those that fit/);
});
