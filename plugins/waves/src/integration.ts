/** From Ψ₄ to the news and the strain: integrals in time, whose constants need a choice. */
import FFT from 'fft.js';
import { mapParts, type Mode, type Signal } from './modes.js';
import { accumulator } from './sampling.js';

export interface Integration {
  /** Where the integral vanishes. */
  readonly quiet: 'start' | 'end';
  /** In its place: the least angular frequency of the physical signal with m = 2. */
  readonly cutoff?: number;
}

/** Fixed-frequency integration (Reisswig and Pollney 2011), which does not amplify slow drifts. */
function aboveCutoff({ real, imaginary }: Signal, step: number, cutoff: number): Signal {
  const size = 2 ** Math.ceil(Math.log2(2 * real.length));
  const fft = new FFT(size);
  const [samples, spectrum] = [0, 1].map(() => new Float64Array(2 * size));
  real.forEach((re, n) => samples.set([re, imaginary[n]], 2 * n));
  fft.transform(spectrum, samples);
  for (let k = 0; k < size; k++) {
    const frequency = (2 * Math.PI * (2 * k < size ? k : k - size)) / (size * step);
    const inverse = Math.sign(frequency) / Math.max(Math.abs(frequency), cutoff);
    spectrum.set([spectrum[2 * k + 1] * inverse, -spectrum[2 * k] * inverse], 2 * k);
  }
  fft.inverseTransform(samples, spectrum);
  return {
    real: real.map((_, n) => samples[2 * n]),
    imaginary: real.map((_, n) => samples[2 * n + 1]),
  };
}

/** The times must be evenly spaced. */
export function integrator(
  times: Float64Array,
  { quiet, cutoff }: Integration,
): (signal: Signal, mode: Mode) => Signal {
  if (cutoff) {
    const step = times[1] - times[0];
    return (signal, [, m]) => aboveCutoff(signal, step, (cutoff * (Math.abs(m) || 2)) / 2);
  }
  const accumulate = accumulator(times);
  return (signal) =>
    mapParts(signal, (part) => {
      const sums = accumulate(part);
      return quiet === 'start' ? sums : sums.map((sum) => sum - sums[sums.length - 1]);
    });
}
