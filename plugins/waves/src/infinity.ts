/** Carries the signals on the spheres to null infinity. */
import { extrapolateToInfinity } from '@lapse/numerics';
import type { Sample } from './extraction.js';
import { integrator, type Integration } from './integration.js';
import { mapParts, modesOf, type Signal, type Waveform } from './modes.js';
import { accumulator, evenlySpaced, resampler } from './sampling.js';

/** All that was measured on one sphere. */
export interface Recording {
  readonly radius: number;
  readonly times: Float64Array;
  readonly samples: readonly Sample[];
}

/** r Ψ₄, r ḣ and r h at infinity, against retarded time. */
export interface Radiation {
  readonly psi4: Waveform;
  readonly news: Waveform;
  readonly strain: Waveform;
}

export interface Extrapolation extends Integration {
  readonly mass: number;
  /** The earliest retarded time that is kept. */
  readonly from?: number;
  /** The degree of a polynomial in 1/R, or the correction of Nakano et al. (2015). */
  readonly extrapolation: number | 'perturbative';
}

/** Fewer samples than this are no waveform. */
const LEAST_SAMPLES = 8;

const column = ({ samples }: Recording, at: number): Float64Array =>
  Float64Array.from(samples, (sample) => sample[at]);

/** The modes of Ψ₄ as they were measured, with no factor of r. */
export function measuredModes(recording: Recording): Waveform {
  const signals = Array.from({ length: recording.samples[0].length / 2 - 1 }, (_, mode) => ({
    real: column(recording, 2 + 2 * mode),
    imaginary: column(recording, 3 + 2 * mode),
  }));
  return { times: recording.times, signals };
}

/**
 * R Ψ₄ in the tetrad of a distant observer, against the retarded time of a Schwarzschild spacetime
 * with the sphere's areal radius R and mean lapse (Boyle and Mroué 2009).
 */
export function retarded(recording: Recording, mass: number): Waveform & { radius: number } {
  const [radii, lapses] = [column(recording, 0), column(recording, 1)];
  const redshifts = radii.map((radius) => 1 - (2 * mass) / radius);
  const elapsed = accumulator(recording.times)(lapses.map((a, n) => a / Math.sqrt(redshifts[n])));
  const tortoise = radii.map((R) => (mass > 0 ? R + 2 * mass * Math.log(R / (2 * mass) - 1) : R));
  const scaled = (part: Float64Array): Float64Array =>
    part.map((value, n) => value * radii[n] * redshifts[n]);
  return {
    radius: radii.reduce((sum, radius) => sum + radius) / radii.length,
    times: elapsed.map((time, n) => recording.times[0] + time - tortoise[n]),
    signals: measuredModes(recording).signals.map((signal) => mapParts(signal, scaled)),
  };
}

function combined(signals: readonly Signal[], weights: readonly number[]): Signal {
  const sum = (part: keyof Signal): Float64Array =>
    signals[0][part].map((_, n) =>
      weights.reduce((all, w, at) => all + w * signals[at][part][n], 0),
    );
  return { real: sum('real'), imaginary: sum('imaginary') };
}

/** The recordings ascend in radius. There is no result until a signal has crossed them all. */
export function radiationOf(
  recordings: readonly Recording[],
  options: Extrapolation,
): Radiation | undefined {
  const { mass, extrapolation, from = -Infinity } = options;
  const used =
    extrapolation === 'perturbative' || extrapolation === 0 ? recordings.slice(-1) : recordings;
  if (used[0].times.length < LEAST_SAMPLES) return undefined;
  const spheres = used.map((recording) => retarded(recording, mass));
  const first = Math.max(from, ...spheres.map(({ times }) => times[0]));
  const last = Math.min(...spheres.map(({ times }) => times[times.length - 1]));
  const count = spheres[0].times.filter((time) => time >= first && time <= last).length;
  if (count < LEAST_SAMPLES) return undefined;

  const times = evenlySpaced(first, last, count);
  const integrate = integrator(times, options);
  const modes = modesOf(spheres[0]);
  const radii = spheres.map(({ radius }) => radius);
  const aligned = spheres.map((sphere) => {
    const resample = resampler(sphere.times, times);
    return sphere.signals.map((signal) => mapParts(signal, resample));
  });
  const psi4 = modes.map((mode, at) => {
    const signals = aligned.map((sphere) => sphere[at]);
    if (extrapolation === 'perturbative') {
      const factor = ((mode[0] - 1) * (mode[0] + 2)) / (2 * radii[0]);
      return combined([signals[0], integrate(signals[0], mode)], [1, -factor]);
    }
    const weightOf = (own: number): number =>
      extrapolateToInfinity(
        radii,
        radii.map((radius) => Number(radius === own)),
        extrapolation,
      );
    return combined(signals, radii.map(weightOf));
  });
  const news = psi4.map((signal, at) => integrate(signal, modes[at]));
  const strain = news.map((signal, at) => integrate(signal, modes[at]));
  return {
    psi4: { times, signals: psi4 },
    news: { times, signals: news },
    strain: { times, signals: strain },
  };
}
