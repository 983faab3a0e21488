import type { Reduction } from '@lapse/core';

/** Reduces each quantity over the points that have a volume, and at which `region` is positive. */
export function reduceOver(
  volumes: readonly number[],
  [region, ...quantities]: readonly Float64Array[],
): Reduction[] {
  return quantities.map((values) => {
    const total = { min: Infinity, max: -Infinity, integral: 0, integralOfSquare: 0, volume: 0 };
    volumes.forEach((volume, at) => {
      if (volume === 0 || !(region[at] > 0)) return;
      total.min = Math.min(total.min, values[at]);
      total.max = Math.max(total.max, values[at]);
      total.integral += volume * values[at];
      total.integralOfSquare += volume * values[at] ** 2;
      total.volume += volume;
    });
    return total;
  });
}
