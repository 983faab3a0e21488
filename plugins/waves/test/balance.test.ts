import { expect, test } from 'vitest';
import { balanceOf } from '../src/balance.js';

test('a mass that falls by the energy of the waves is in balance', () => {
  // News of size a, from the retarded time 0 on, carry the power a² / 16π past r = 10 from t = 10 on.
  const [radius, size] = [10, 0.1];
  const times = Float64Array.from({ length: 61 }, (_, n) => n);
  const recording = { radius, times, samples: Array.from(times, () => [radius, 1]) };
  const later = times.slice(0, 51);
  const [real, imaginary] = [Math.cos, Math.sin].map((wave) => later.map((u) => size * wave(u)));
  const radiation = { news: { times: later, signals: [{ real, imaginary }] } };
  const lost = (t) => (size ** 2 / (16 * Math.PI)) * Math.max(0, t - radius);
  const driftOf = (mass) =>
    balanceOf('waves', recording, Array.from(times, mass), radiation, 0).drift;
  expect(driftOf((t) => 2 - lost(t))).toBeLessThan(1e-12);
  expect(driftOf(() => 2)).toBeCloseTo(lost(60) / 2, 12);
});
