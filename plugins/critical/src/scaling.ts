/** Measures how a result scales with the distance from the threshold. */
import { RunError, z, type Figure, type Results } from '@lapse/core';
import type { Bisection } from './bisection.js';
import { fitScaling, type Point } from './scaling-fit.js';
import { describe, type Settings, type Trials } from './trials.js';

export const scalingOptions = z
  .object({
    of: z.string().describe('the result that scales'),
    side: z.enum(['collapse', 'dispersal']).describe('the outcome of these trials'),
    law: z
      .enum(['power', 'logarithmic'])
      .default('power')
      .describe(
        'whether its logarithm is linear in ln |p/p* − 1|, as in type II, or it is itself, as in type I',
      ),
    unit: z
      .string()
      .optional()
      .describe(
        'for a logarithmic law: a result whose value in the closest trial, NAME_unit, divides it',
      ),
    dimension: z
      .number()
      .refine(Boolean, 'this cannot be 0')
      .default(1)
      .describe('its power of length: 1 for a mass, −2 for a curvature'),
    from: z.number().negative().default(-14).describe('the least ln |p/p* − 1|'),
    to: z.number().negative().default(-5).describe('the greatest'),
    count: z.int().min(4).max(1000).default(28).describe('how many trials'),
    at: z
      .array(z.number().negative())
      .optional()
      .describe('values of ln |p/p* − 1| at which NAME_at lists the fitted quantity as measured'),
    set: z
      .record(z.string(), z.unknown())
      .default({})
      .describe('further settings for them, by dotted key'),
  })
  .refine(({ from, to }) => from < to, '"from" must be below "to"')
  .refine(({ law, unit }) => !unit || law === 'logarithmic', 'only a logarithmic law takes a unit');

export interface ScalingStudy {
  readonly name: string;
  readonly param: string;
  readonly options: z.output<typeof scalingOptions>;
}

/** `progress` hears how many trials are done. */
export async function measureScaling(
  { name, param, options }: ScalingStudy,
  bisection: Bisection,
  trials: Trials,
  progress: (done: number) => void,
): Promise<{ results: Results; figure: Figure }> {
  const { of, side, law, unit, dimension, from, to, count, at, set } = options;
  const threshold = bisection.middle;
  const direction = Math.sign(
    (side === 'collapse' ? bisection.collapsing : bisection.dispersing).value - threshold,
  );
  const settingsAt = (x: number): Settings => {
    const distance = Math.abs(threshold) * Math.exp(x);
    // The closest tuning that was made for a larger black hole than this one.
    const tuning = bisection.tunings.findLast(
      (each) => Math.abs(each.from - threshold) > distance,
    )?.tuning;
    return { ...tuning, ...set, [`params.${param}`]: threshold + direction * distance };
  };
  const spread = (number: number): number[] =>
    Array.from({ length: number }, (_, n) => from + ((to - from) * n) / (number - 1));
  const places = [...new Set([...spread(count), ...(at ?? [])])];
  await trials.foresee(places.map(settingsAt), { progress });

  const found = new Map<number, Results>();
  for (const x of places) {
    const { outcome, results } = await trials.decide(settingsAt(x));
    const missing = [of, unit ?? of].find((key) => typeof results[key] !== 'number');
    if (outcome !== side || missing) {
      const shown = `${missing ?? of} = ${results[missing ?? of] ?? 'none'}`;
      throw new RunError(
        `the trial with ${describe(settingsAt(x))} ended in ${outcome}, with ${shown}`,
      );
    }
    found.set(x, results);
  }
  const resultAt = (x: number, key: string): number => found.get(x)?.[key] as number;
  const scale = unit ? resultAt(from, unit) : 1;
  const heightAt = (x: number): number =>
    law === 'power' ? Math.log(Math.abs(resultAt(x, of))) : resultAt(x, of) / scale;
  const points = spread(count).map((x): Point => [x, heightAt(x)]);
  const fit = fitScaling(points, law === 'power');
  const exponent = fit.slope / dimension;
  const results: Results = {
    ...(law === 'power'
      ? {
          exponent,
          exponent_error: fit.slopeError / Math.abs(dimension),
          wiggle_period: fit.period ?? null,
          wiggle_period_error: fit.periodError ?? null,
          // The wiggle has the period Δ / 2γ (Gundlach 1997).
          echo_period: fit.period ? 2 * exponent * fit.period : null,
        }
      : {
          slope: fit.slope,
          slope_error: fit.slopeError,
          offset: fit.valueAt(0),
          residual: fit.residual / Math.sqrt(count),
        }),
    ...(unit && { unit: scale }),
    ...(at && { at: at.map(heightAt) }),
  };
  const fine = spread(201);
  return {
    results: Object.fromEntries(
      Object.entries(results).map(([key, value]) => [`${name}_${key}`, value]),
    ),
    figure: {
      title: `Scaling of ${of}`,
      caption:
        law === 'power'
          ? `The fit has the exponent ${exponent.toFixed(4)}.`
          : `The fit has the slope ${fit.slope.toPrecision(4)}.`,
      x: { label: 'ln |p/p* − 1|' },
      y: { label: law === 'power' ? `ln ${of}` : `${of}${unit ? ` / ${unit}*` : ''}` },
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
