import { expect, test } from 'vitest';
import { lossesOf } from '../src/fluxes.js';
import { radiationOf } from '../src/infinity.js';
import { integrator } from '../src/integration.js';
import { indexOf, modesUpTo } from '../src/modes.js';
import { fitRingdown } from '../src/ringdown.js';
import { evenlySpaced } from '../src/sampling.js';

const times = evenlySpaced(0, 100, 401);
const signalOf = (size, phase) => ({
  real: times.map((t) => size(t) * Math.cos(phase(t))),
  imaginary: times.map((t) => size(t) * Math.sin(phase(t))),
});

/** Modes of constant amplitude that all go as exp(−iωt). */
function steady(omega, amplitudes) {
  const waveform = (factor, shift) => ({
    times,
    signals: modesUpTo(3).map((mode) => {
      const [size, phase] = amplitudes[mode.join()] ?? [0, 0];
      return signalOf(
        () => factor * size,
        (t) => phase + shift - omega * t,
      );
    }),
  });
  return lossesOf({ strain: waveform(1, 0), news: waveform(omega, -Math.PI / 2) });
}

// The state m = 2 about the x axis and about the y axis, by Wigner's matrix for a quarter turn.
const turned = (angle) =>
  Object.fromEntries(
    [1, 2, Math.sqrt(6), 2, 1].map((size, at) => [`2,${at - 2}`, [size / 4, (2 - at) * angle]]),
  );

test.each([
  [0, turned(0)],
  [1, turned(Math.PI / 2)],
  [2, { '2,2': [1, 0] }],
])(
  'a wave that turns about axis %i carries 2/ω of angular momentum and 2/3 of momentum per energy',
  (axis, amplitudes) => {
    const { energy, momentum, angularMomentum } = steady(0.5, amplitudes);
    expect(energy).toBeCloseTo((100 * 0.25) / (16 * Math.PI), 10);
    [0, 1, 2].forEach((a) => {
      expect(angularMomentum[a] / energy).toBeCloseTo(a === axis ? 4 : 0, 10);
      expect(momentum[a] / energy).toBeCloseTo(a === axis ? 2 / 3 : 0, 10);
    });
  },
);

test('integration above a cutoff ignores an offset that makes the plain integral drift', () => {
  const envelope = (t) => Math.exp(-(((t - 50) / 12) ** 2));
  const rate = (part) =>
    times.map((t) => {
      const [c, s] = [Math.cos(t), -Math.sin(t)];
      const slope = (-2 * (t - 50)) / 144;
      return envelope(t) * (part ? slope * s - c : slope * c + s) + 1e-3;
    });
  const errorWith = (options) => {
    const { real } = integrator(times, options)({ real: rate(0), imaginary: rate(1) }, [2, 2]);
    return Math.max(
      ...real.map((value, n) => Math.abs(value - envelope(times[n]) * Math.cos(times[n]))),
    );
  };
  expect(errorWith({ quiet: 'start' })).toBeCloseTo(0.1, 4);
  expect(errorWith({ quiet: 'start', cutoff: 0.4 })).toBeLessThan(0.01);
});

test('extrapolation follows the tortoise coordinate and removes powers of 1/R', () => {
  const pulse = (u) => Math.exp(-(((u - 10) / 4) ** 2));
  const recordings = [30, 40, 50].map((R) => {
    const redshift = 1 - 2 / R;
    const samples = Array.from(times, (t) => {
      const value =
        (pulse(t - R - 2 * Math.log(R / 2 - 1)) * (1 + 5 / R + 40 / R ** 2)) / (R * redshift);
      return [R, Math.sqrt(redshift), 0, 0, 0, 0, 0, 0, 0, 0, value, 0];
    });
    return { radius: R - 1, times, samples };
  });
  const { psi4 } = radiationOf(recordings, { mass: 1, extrapolation: 2, quiet: 'start' });
  psi4.signals[indexOf([2, 2])].real.forEach((value, n) =>
    expect(value).toBeCloseTo(pulse(psi4.times[n]), 5),
  );
});

test('the ringdown is fitted after the peak, and not at all if the run ends before it', () => {
  const signal = signalOf(
    (t) => Math.exp(t < 30 ? (t - 30) / 5 : -0.08 * (t - 30)),
    (t) => -0.53 * t,
  );
  const [re, im] = fitRingdown(times, signal, [2, 2], { delay: 10, overtones: 0 }).modes[0]
    .frequency;
  expect([re, im]).toEqual([expect.closeTo(0.53, 8), expect.closeTo(-0.08, 8)]);
  expect(fitRingdown(times, signal, [2, 2], { delay: 80, overtones: 0 })).toBeUndefined();
});
