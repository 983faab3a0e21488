/** Measures how a result scales with the distance from the threshold. */
import { RunError, z, type Figure, type Results } from '@lapse/core';
import type { Bisection } from './bisection.js';
import { fitScaling, type Point } from './scaling-fit.js';
import { describe, type Trials } from './trials.js';

export const scalingOptions = z
  .object({
    of: z.string().describe('the result that scales'),
    side: z.enum(['collapse', 'dispersal']).describe('the outcome of these trials'),
    dimension: z
      .number()
      .refine(Boolean, 'this cannot be 0')
      .default(1)
      .describe('its power of length: 1 for a mass, −2 for a curvature'),
    from: z.number().negative().default(-14).describe('the least ln |p/p* − 1|'),
    to: z.number().negative().default(-5).describe('the greatest'),
    count: z.int().min(4).max(1000).default(28).describe('how many trials'),
    set: z
      .record(z.string(), z.unknown())
      .default({})
      .describe('further settings for them, by dotted key'),
  })
  .refine(({ from, to }) => from < to, '"from" must be below "to"');

export interface ScalingStudy {
  readonly name: string;
  readonly param: string;
  readonly options: z.output<typeof scalingOptions>;
}

export async function measureScaling(
  { name, param, options }: ScalingStudy,
  bisection: Bisection,
  trials: Trials,
  onTrial: () => void,
): Promise<{ results: Results; figure: Figure }> {
  const { of, side, dimension, from, to, count, set } = options;
  const threshold = bisection.middle;
  const direction = Math.sign(
    (side === 'collapse' ? bisection.collapsing : bisection.dispersing).value - threshold,
  );
  const points: Point[] = [];
  for (let at = 0; at < count; at++) {
    const x = from + ((to - from) * at) / (count - 1);
    const distance = Math.abs(threshold) * Math.exp(x);
    // The closest tuning that was made for a larger black hole than this one.
    const tuning = bisection.tunings.findLast(
      (each) => Math.abs(each.from - threshold) > distance,
    )?.tuning;
    const settings = { ...tuning, ...set, [`params.${param}`]: threshold + direction * distance };
    const { outcome, results } = await trials.decide(settings);
    const value = results[of];
    if (outcome !== side || typeof value !== 'number') {
      throw new RunError(
        `the trial with ${describe(settings)} ended in ${outcome}, with ${of} = ${value ?? 'none'}`,
      );
    }
    points.push([x, Math.log(Math.abs(value))]);
    onTrial();
  }
  const fit = fitScaling(points);
  const exponent = fit.slope / dimension;
  const fine = Array.from({ length: 201 }, (_, at) => from + ((to - from) * at) / 200);
  return {
    results: {
      [`${name}_exponent`]: exponent,
      [`${name}_exponent_error`]: fit.slopeError / Math.abs(dimension),
      [`${name}_wiggle_period`]: fit.period ?? null,
      [`${name}_wiggle_period_error`]: fit.periodError ?? null,
    },
    figure: {
      title: `Scaling of ${of}`,
      caption: `The fit has the exponent ${exponent.toFixed(4)}.`,
      x: { label: 'ln |p/p* − 1|' },
      y: { label: `ln ${of}` },
      curves: [
        {
          label: 'trials',
          x: points.map(([x]) => x),
          y: points.map(([, y]) => y),
          style: 'points',
        },
        { label: 'fit', x: fine, y: fine.map(fit.valueAt) },
      ],
    },
  };
}
