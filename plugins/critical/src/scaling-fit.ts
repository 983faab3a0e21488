/** Fits y = slope × x + offset + A sin(w x + δ), as Hod and Piran (1997) and Gundlach (1997) predict. */
import { leastSquares, Matrix } from '@lapse/numerics';

export type Point = readonly [x: number, y: number];

export interface ScalingFit {
  readonly slope: number;
  /** Of the wiggle, in x; none if the points cannot show one. */
  readonly period?: number;
  readonly residual: number;
  valueAt(x: number): number;
}

const LEAST_POINTS_FOR_WIGGLE = 10;
const RESAMPLINGS = 100;

function fitAt(points: readonly Point[], frequency?: number): ScalingFit {
  const basis = (x: number): number[] => [
    x,
    1,
    ...(frequency ? [Math.sin(frequency * x), Math.cos(frequency * x)] : []),
  ];
  const coefficients = leastSquares(
    Matrix.of(points.map(([x]) => basis(x))),
    points.map(([, y]) => y),
  );
  const valueAt = (x: number): number =>
    basis(x).reduce((total, term, at) => total + term * coefficients[at], 0);
  const residual = Math.hypot(...points.map(([x, y]) => y - valueAt(x)));
  return {
    slope: coefficients[0],
    period: frequency && (2 * Math.PI) / frequency,
    residual,
    valueAt,
  };
}

/** The best frequency in a range, on ever finer scans. */
function scan(points: readonly Point[], low: number, high: number, steps: number): ScalingFit {
  const fits = Array.from({ length: steps + 1 }, (_, at) =>
    fitAt(points, low + ((high - low) * at) / steps),
  );
  const best = fits.reduce((a, b) => (b.residual < a.residual ? b : a));
  const [frequency, step] = [(2 * Math.PI) / (best.period as number), (high - low) / steps];
  return step < 1e-3
    ? best
    : scan(points, Math.max(low, frequency - step), Math.min(high, frequency + step), 8);
}

/** The fit, with the standard errors of slope and period from resampling its points. */
export function fitScaling(
  points: readonly Point[],
  wiggles = true,
): ScalingFit & { slopeError: number; periodError?: number } {
  const places = points.map(([x]) => x);
  const range = Math.max(...places) - Math.min(...places);
  // From one period in the range, to four points in a period.
  const [lowest, highest] = [(2 * Math.PI) / range, (Math.PI * points.length) / (2 * range)];
  const fit =
    wiggles && points.length >= LEAST_POINTS_FOR_WIGGLE
      ? scan(points, lowest, highest, 64)
      : fitAt(points);
  const frequency = fit.period && (2 * Math.PI) / fit.period;

  let seed = 1;
  const pick = (): Point => points[(seed = (seed * 48271) % 2147483647) % points.length];
  const resampled = Array.from({ length: RESAMPLINGS }, () => points.map(pick))
    .filter((some) => new Set(some).size > (frequency ? 5 : 1))
    .map((some) => (frequency ? scan(some, 0.8 * frequency, 1.2 * frequency, 8) : fitAt(some)));
  const deviation = (of: (each: ScalingFit) => number): number =>
    Math.hypot(...resampled.map((each) => of(each) - of(fit))) / Math.sqrt(resampled.length);
  return {
    ...fit,
    slopeError: deviation(({ slope }) => slope),
    periodError: frequency && deviation(({ period = 0 }) => period),
  };
}
