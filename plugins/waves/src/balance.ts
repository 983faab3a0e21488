/** The mass within a sphere, plus the energy that the waves have carried through it. */
import type { Figure } from '@lapse/core';
import { retarded, type Radiation, type Recording } from './infinity.js';
import { accumulator, resampler } from './sampling.js';

/** Two measures of the mass, each with a value for every time of a recording. */
export interface Enclosed {
  readonly adm: number[];
  readonly hawking: number[];
}

export interface Balance {
  /** Relative to the first mass. A run that was resumed may lack the early masses, and then has none. */
  readonly drifts: Readonly<Record<keyof Enclosed, number | null>>;
  readonly figure?: Figure;
}

const TITLES = { adm: 'ADM integral', hawking: 'Hawking mass' } as const;

/** The energy that has passed the sphere, at each time of its recording. */
function radiatedThrough(recording: Recording, { news }: Radiation, mass: number): Float64Array {
  const power = news.times.map(
    (_, n) =>
      news.signals.reduce((sum, { real, imaginary }) => sum + real[n] ** 2 + imaginary[n] ** 2, 0) /
      (16 * Math.PI),
  );
  const [first, last] = [news.times[0], news.times[news.times.length - 1]];
  const passed = retarded(recording, mass).times.map((u) => Math.max(first, Math.min(last, u)));
  return resampler(news.times, passed)(accumulator(news.times)(power));
}

export function balanceOf(
  label: string,
  recording: Recording,
  enclosed: Enclosed,
  radiation: Radiation,
  mass: number,
): Balance {
  const radiated = radiatedThrough(recording, radiation, mass);
  const x = [...recording.times];
  const curves: Figure['curves'][number][] = [];
  const driftOf = (measure: keyof Enclosed): number | null => {
    const masses = enclosed[measure];
    if (masses.length !== x.length) return null;
    const totals = masses.map((each, n) => each + radiated[n]);
    curves.push(
      { label: TITLES[measure], x, y: [...masses], style: 'dashed' },
      { label: `${TITLES[measure]} with the radiated energy`, x, y: totals, style: 'line' },
    );
    return totals.reduce((most, each) => Math.max(most, Math.abs(each / totals[0] - 1)), 0);
  };
  const drifts = { adm: driftOf('adm'), hawking: driftOf('hawking') };
  const title = `${label}: energy at r = ${recording.radius}`;
  const figure = { title, x: { label: 't' }, y: { label: 'energy' }, curves };
  return { drifts, figure: curves.length > 0 ? figure : undefined };
}
