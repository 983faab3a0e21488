/** Interpolation and integration of sampled signals. */
import type { Signal } from './modes.js';

const STENCIL = 6;

/** Gives a function's values at `wanted` from those at the ascending `times`, to sixth order. */
export function resampler(
  times: ArrayLike<number>,
  wanted: Float64Array,
): (values: ArrayLike<number>) => Float64Array {
  const width = Math.min(STENCIL, times.length);
  let after = 0;
  const stencils = Array.from(wanted, (time) => {
    while (after < times.length && times[after] < time) after++;
    const first = Math.max(0, Math.min(after - STENCIL / 2, times.length - width));
    const nodes = Array.from({ length: width }, (_, n) => times[first + n]);
    const weights = nodes.map((own) =>
      nodes.reduce(
        (all, other) => (other === own ? all : (all * (time - other)) / (own - other)),
        1,
      ),
    );
    return { first, weights };
  });
  return (values) =>
    Float64Array.from(stencils, ({ first, weights }) =>
      weights.reduce((sum, weight, n) => sum + weight * values[first + n], 0),
    );
}

export const evenlySpaced = (first: number, last: number, count: number): Float64Array =>
  Float64Array.from({ length: count }, (_, n) => first + ((last - first) * n) / (count - 1));

/** Gives the integral from the first time to each, by two-point Gauss rules on the interpolant. */
export function accumulator(times: Float64Array): (values: ArrayLike<number>) => Float64Array {
  const widths = times.subarray(1).map((time, n) => time - times[n]);
  const [early, late] = [-1, 1].map((side) =>
    resampler(
      times,
      widths.map((width, n) => times[n] + (width * (1 + side / Math.sqrt(3))) / 2),
    ),
  );
  return (values) => {
    const [a, b] = [early(values), late(values)];
    const sums = new Float64Array(times.length);
    widths.forEach((width, n) => (sums[n + 1] = sums[n] + (width * (a[n] + b[n])) / 2));
    return sums;
  };
}

/** The time and the height of the greatest value, from the interpolant around the greatest sample. */
export function peakOf(times: Float64Array, { real, imaginary }: Signal): [number, number] {
  const highest = (re: Float64Array, im: Float64Array): number => {
    const squares = re.map((part, n) => part ** 2 + im[n] ** 2);
    return squares.reduce((best, square, n) => (square > squares[best] ? n : best), 0);
  };
  const near = highest(real, imaginary);
  const fine = evenlySpaced(times[Math.max(0, near - 1)], times[near + 1] ?? times[near], 401);
  const [re, im] = [real, imaginary].map(resampler(times, fine));
  const at = highest(re, im);
  return [fine[at], Math.hypot(re[at], im[at])];
}
