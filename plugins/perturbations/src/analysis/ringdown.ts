import { component, isRunError, z } from '@lapse/core';
import { fitSinusoids, type SinusoidOptions } from '@lapse/numerics';
import { history } from './history.js';
import { observerOptions, sampling, watch } from './observer.js';

const WINDOWS = 10;
/** Each window starts this share of its length after the one before. */
const SLIDE = 0.2;
/** At most this many samples of a window are fitted. */
const SAMPLES = 120;

type Rows = readonly (readonly number[])[];

/** The frequencies with Re ω > 0, the strongest at the end of the window first. */
function frequenciesIn(rows: Rows, isComplex: boolean, options: SinusoidOptions): number[][] {
  const kept = rows.filter((_, at) => at % Math.ceil(rows.length / SAMPLES) === 0);
  const [times, real, imaginary] = [0, 1, 2].map((column) => kept.map((row) => row[column]));
  try {
    const { modes } = fitSinusoids(
      { times, real, imaginary: isComplex ? imaginary : undefined },
      options,
    );
    const duration = times[times.length - 1] - times[0];
    // What does not complete half a turn belongs to the background.
    return modes
      .filter(({ frequency: [re] }) => re * duration > Math.PI)
      .map(({ frequency, amplitude }) => ({
        frequency,
        left: Math.hypot(...amplitude) * Math.exp(frequency[1] * duration),
      }))
      .sort((a, b) => b.left - a.left)
      .map(({ frequency }) => frequency);
  } catch (error) {
    if (isRunError(error)) return [];
    throw error;
  }
}

export const ringdown = component({
  kind: 'analysis',
  name: 'ringdown',
  description:
    'The ringing frequency, from fits in windows that slide on from the peak; null if they disagree',
  options: observerOptions.extend({
    every: sampling,
    window: z.number().positive().describe('the length of time in each fit'),
    modes: z
      .int()
      .min(1)
      .max(8)
      .default(2)
      .describe('sinusoids in each fit, overtones and mirror modes included'),
    background: z
      .int()
      .min(0)
      .max(8)
      .default(4)
      .describe('terms of a polynomial that takes up the tail'),
    tolerance: z
      .number()
      .positive()
      .default(0.01)
      .describe('the largest relative difference between two windows'),
  }),
  create: (options, context) => ({
    every: options.every,
    attach(evolution) {
      const { setup, label } = context;
      const { isComplex, read } = watch(options, context);
      return history(evolution, read, (rows) => {
        const sizeOf = ([, re, im]: readonly number[]): number => Math.hypot(re, im);
        const [peak] = rows.reduce((best, row) => (sizeOf(row) > sizeOf(best) ? row : best));
        const fits = Array.from({ length: WINDOWS }, (_, n) => peak + n * SLIDE * options.window)
          .filter((start) => start + options.window <= evolution.time)
          .map((start) => rows.filter(([time]) => time >= start && time <= start + options.window))
          .map((window) => frequenciesIn(window, isComplex, options));
        const [best] = fits
          .slice(1)
          .flatMap(([later], n) => {
            const [earlier] = fits[n];
            if (!later || !earlier || later[1] >= 0) return [];
            return [
              { omega: later, error: Math.hypot(later[0] - earlier[0], later[1] - earlier[1]) },
            ];
          })
          .filter(({ omega, error }) => error <= options.tolerance * Math.hypot(...omega))
          .sort((a, b) => a.error - b.error);
        if (!best)
          setup.events.emit(
            'notice',
            `No ${label}: no two windows agree on a ringing frequency; evolve longer, or change "window".`,
          );
        return { [label]: best?.omega ?? null, [`${label}_error`]: best?.error ?? null };
      });
    },
  }),
});
