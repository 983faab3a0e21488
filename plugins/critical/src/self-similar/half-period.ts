/**
 * Functions sampled evenly over half a period, in units of which time is given. After that half they
 * repeat (sign 1) or change sign (−1).
 */
import { Matrix } from '@lapse/numerics';

/** The weight of each sample in the value, or in a derivative, at any time. */
export function cardinals(count: number, sign: number, time: number, derivative = 0): Float64Array {
  const harmonics = Array.from({ length: count }, (_, n) => 2 * n + (sign < 0 ? 1 : 0)).filter(
    (k) => k <= count,
  );
  return Float64Array.from({ length: count }, (_, at) =>
    harmonics.reduce((total, k) => {
      const weight = (k === 0 || k === count ? 1 : 2) / count;
      const phase = Math.PI * k * (time - at / count) + (derivative * Math.PI) / 2;
      return total + weight * (Math.PI * k) ** derivative * Math.cos(phase);
    }, 0),
  );
}

/** Takes `count` samples to values or derivatives at `targets` evenly spaced times. */
export const resampling = (count: number, sign: number, targets: number, derivative = 0): Matrix =>
  Matrix.of(
    Array.from({ length: targets }, (_, at) => cardinals(count, sign, at / targets, derivative)),
  );
