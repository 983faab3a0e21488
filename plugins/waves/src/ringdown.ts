import { z } from '@lapse/core';
import { fitSinusoids, norm, type SinusoidFit } from '@lapse/numerics';
import type { Mode, Signal } from './modes.js';
import { peakOf } from './sampling.js';

export const ringdownOptions = z.object({
  delay: z.number().nonnegative().describe('the time from the peak of Ψ₄ to the start of the fit'),
  duration: z
    .number()
    .positive()
    .optional()
    .describe('the time fitted; by default all that is left'),
  overtones: z.int().min(0).max(7).default(0).describe('how many are fitted with the fundamental'),
});

export interface Ringdown extends SinusoidFit {
  readonly times: Float64Array;
  /** The part of the signal that was fitted, and is drawn. */
  readonly part: keyof Signal;
}

/** The least damped mode comes first. There is no fit if the run ends too soon after the peak. */
export function fitRingdown(
  all: Float64Array,
  signal: Signal,
  [, m]: Mode,
  { delay, duration = Infinity, overtones }: z.output<typeof ringdownOptions>,
): Ringdown | undefined {
  const [peak, height] = peakOf(all, signal);
  const within = (_: number, n: number): boolean =>
    all[n] >= peak + delay && all[n] <= peak + delay + duration;
  const [times, real, imaginary] = [all, signal.real, signal.imaginary].map((v) =>
    v.filter(within),
  );
  if (height === 0 || times.length < 8 * (overtones + 1)) return undefined;
  // A mode that does not turn, such as m = 0, holds ω and its mirror image: it is a real signal.
  const turning = norm(
    real.map((re, n) => (n ? re * imaginary[n - 1] - imaginary[n] * real[n - 1] : 0)),
  );
  const isReal = m === 0 || turning < 1e-6 * Math.max(norm(real), norm(imaginary)) ** 2;
  const part = isReal && norm(imaginary) > norm(real) ? 'imaginary' : 'real';
  const fitted = isReal ? { times, real: { real, imaginary }[part] } : { times, real, imaginary };
  const { modes, residual } = fitSinusoids(fitted, { modes: overtones + 1 });
  return { times, part, residual, modes: modes.sort((a, b) => b.frequency[1] - a.frequency[1]) };
}
