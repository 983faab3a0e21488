/** The mass within a sphere, plus the energy that the waves have carried through it. */
import type { Figure } from '@lapse/core';
import { retarded, type Radiation, type Recording } from './infinity.js';
import { accumulator, resampler } from './sampling.js';

/** `enclosed` has a mass for each time of the recording. The drift is relative to the first. */
export function balanceOf(
  label: string,
  recording: Recording,
  enclosed: readonly number[],
  { news }: Radiation,
  mass: number,
): { drift: number; figure: Figure } | undefined {
  // A run that was resumed with the option newly set lacks the early masses.
  if (enclosed.length !== recording.times.length) return undefined;
  const power = news.times.map(
    (_, n) =>
      news.signals.reduce((sum, { real, imaginary }) => sum + real[n] ** 2 + imaginary[n] ** 2, 0) /
      (16 * Math.PI),
  );
  const [first, last] = [news.times[0], news.times[news.times.length - 1]];
  const passed = retarded(recording, mass).times.map((u) => Math.max(first, Math.min(last, u)));
  const radiated = resampler(news.times, passed)(accumulator(news.times)(power));
  const totals = enclosed.map((each, n) => each + radiated[n]);
  const x = [...recording.times];
  return {
    drift: totals.reduce((most, each) => Math.max(most, Math.abs(each / totals[0] - 1)), 0),
    figure: {
      title: `${label}: energy at r = ${recording.radius}`,
      x: { label: 't' },
      y: { label: 'energy' },
      curves: [
        { label: 'ADM integral', x, y: [...enclosed], style: 'dashed' },
        { label: 'with the radiated energy', x, y: totals, style: 'line' },
      ],
    },
  };
}
