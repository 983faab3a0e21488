import { describe, expect, test } from 'vitest';
import { fitPowerLaw, fitSinusoids, sphereQuadrature, spinHarmonic } from '../src/index.js';

const expectClose = (found, wanted, digits) =>
  wanted.forEach((value, at) => expect(found[at]).toBeCloseTo(value, digits));

describe('harmonics', () => {
  const [theta, phi] = [0.7, 0.4];
  const [c, s] = [Math.cos(theta), Math.sin(theta)];

  test.each([
    [-2, 2, 2, Math.sqrt(5 / 64) * (1 + c) ** 2],
    [-2, 2, 1, Math.sqrt(5 / 16) * s * (1 + c)],
    [-2, 2, 0, Math.sqrt(15 / 32) * s * s],
    [-2, 2, -1, Math.sqrt(5 / 16) * s * (1 - c)],
    [-2, 3, 2, Math.sqrt(7 / 64) * (1 + c) ** 2 * (3 * c - 2)],
    [0, 1, 1, -Math.sqrt(3 / 8) * s],
    [0, 1, -1, Math.sqrt(3 / 8) * s],
    [1, 1, 0, Math.sqrt(3 / 8) * s],
  ])('s = %i, l = %i, m = %i has its closed form', (spin, l, m, size) => {
    const wanted = [Math.cos, Math.sin].map((f) => (size * f(m * phi)) / Math.sqrt(Math.PI));
    expectClose(spinHarmonic(spin, l, m, theta, phi), wanted, 14);
  });

  test.each([-2, 0, 1])('are orthonormal for spin %i, up to high degree', (spin) => {
    const nodes = sphereQuadrature(61, 8);
    const modes = [2, 3, 60].flatMap((l) => [-2, 0, 1].map((m) => [l, m]));
    const values = modes.map(([l, m]) =>
      nodes.map((n) => spinHarmonic(spin, l, m, n.theta, n.phi)),
    );
    values.forEach((a, i) =>
      values.forEach((b, j) => {
        const terms = nodes.map(
          ({ weight }, n) => weight * (a[n][0] * b[n][0] + a[n][1] * b[n][1]),
        );
        expect(terms.reduce((x, y) => x + y)).toBeCloseTo(Number(i === j), 12);
      }),
    );
  });

  test.each([4, 5])('a folded quadrature of %i rings gives the whole integral', (rings) => {
    const flips = [1, -1].flatMap((turn) => [1, -1].map((z) => [turn, turn, z]));
    const nodes = sphereQuadrature(rings, 2 * rings, flips);
    const terms = nodes.map(({ direction: [x, y, z], weight }) => weight * (x * y + (x * z) ** 2));
    expect(terms.reduce((a, b) => a + b)).toBeCloseTo((4 * Math.PI) / 15, 13);
    expect(nodes.length).toBeLessThan(rings * rings);
  });
});

describe('fits', () => {
  const times = Array.from({ length: 200 }, (_, n) => 10 + 0.3 * n + 0.05 * Math.sin(n));
  const sum = (modes, f) =>
    times.map((time) => {
      const t = time - 10;
      const terms = modes.map(
        ([re, im, size, phase]) => size * Math.exp(im * t) * f(phase - re * t),
      );
      return terms.reduce((a, b) => a + b);
    });
  const ringdown = [
    [0.373672, -0.088962, 1e-3, 0.3],
    [0.346711, -0.273915, 2e-3, 2],
    [0.301053, -0.478277, 1e-3, -1],
  ];

  test.each(['real', 'complex'])('find two overtones in a %s ringdown', (kind) => {
    const imaginary = kind === 'real' ? undefined : sum(ringdown, Math.sin);
    const fit = fitSinusoids({ times, real: sum(ringdown, Math.cos), imaginary }, { modes: 3 });
    const modes = fit.modes.toSorted((a, b) => b.frequency[1] - a.frequency[1]);
    modes.forEach(({ frequency }, n) => expectClose(frequency, ringdown[n].slice(0, 2), 5));
    expectClose(modes[0].amplitude, [1e-3 * Math.cos(0.3), 1e-3 * Math.sin(0.3)], 8);
  });

  test('tell the sense of rotation', () => {
    const mode = [[-2, 0.01, 1, 0]];
    const fit = fitSinusoids({ times, real: sum(mode, Math.cos), imaginary: sum(mode, Math.sin) });
    expectClose(fit.modes[0].frequency, [-2, 0.01], 9);
  });

  test('find small oscillations on a drifting background, strongest first', () => {
    const tones = [
      [2.1, 0, 1e-4, 1],
      [0.8, 0, 3e-4, 0],
    ];
    const real = sum(tones, Math.cos).map((value, n) => value + 1 + 1e-4 * times[n]);
    const { modes, residual } = fitSinusoids({ times, real }, { modes: 2, background: 2 });
    expectClose([modes[0].frequency[0], modes[1].frequency[0], residual], [0.8, 2.1, 0], 7);
  });

  test('corrections recover the exponent of a tail with a shifted origin', () => {
    const tail = times.map((t) => -5 * (t + 1) ** -3);
    expect(Math.abs(fitPowerLaw(times, tail).exponent + 3)).toBeGreaterThan(0.05);
    const { exponent, amplitude } = fitPowerLaw(times, tail, 4);
    expectClose([exponent, amplitude], [-3, -5], 4);
  });

  test('refuse what cannot be fitted', () => {
    expect(() => fitPowerLaw([1, 2, 3], [1, -1, 1])).toThrow('one sign');
    expect(() => fitSinusoids({ times: [0, 1], real: [0, 1] })).toThrow('needs 5 samples');
    expect(() => fitSinusoids({ times, real: times.map(() => 0) })).toThrow('does not vary');
  });
});
