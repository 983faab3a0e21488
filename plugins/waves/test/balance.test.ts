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
  const driftsOf = (adm, hawking) =>
    balanceOf('waves', recording, { adm, hawking }, radiation, 0).drifts;
  const [falling, fixed] = [(t) => 2 - lost(t), () => 2].map((mass) => Array.from(times, mass));
  expect(driftsOf(falling, fixed).adm).toBeLessThan(1e-12);
  expect(driftsOf(falling, fixed).hawking).toBeCloseTo(lost(60) / 2, 12);
  // A resumed run may lack the early masses.
  expect(driftsOf(fixed, falling.slice(9))).toEqual({
    adm: expect.closeTo(lost(60) / 2, 12),
    hawking: null,
  });
});
