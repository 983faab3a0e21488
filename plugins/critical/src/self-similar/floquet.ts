/** Floquet exponents of linear equations whose coefficients have the symmetry of the background. */
import { addScaled, eigenvalues, fundamentalMatrix, Matrix } from '@lapse/numerics';
import { cardinals } from './half-period.js';

/** κΔ and ωΔ/2π for a mode exp((κ + iω) T). The second is defined modulo 2, and taken from 0 to 1. */
export type Exponent = readonly [growth: number, turns: number];

const STEPS = 72;

/** `signs` says what each unknown is multiplied by after half a period. Fastest growth comes first. */
export function floquetExponents(
  generators: readonly Matrix[],
  signs: readonly number[],
  period: number,
): Exponent[] {
  const size = signs.length;
  const generatorAt = (time: number): Matrix => {
    const [even, odd] = [1, -1].map((sign) => {
      const total = new Float64Array(size * size);
      if (sign > 0 || new Set(signs).size > 1) {
        cardinals(generators.length, sign, time).forEach((weight, at) =>
          addScaled(total, weight, generators[at].data),
        );
      }
      return total;
    });
    return Matrix.from(size, size, (i, j) => (signs[i] === signs[j] ? even : odd)[i * size + j]);
  };

  const half = period / 2;
  const evolved = fundamentalMatrix((time) => generatorAt(time / half), half, STEPS);
  const map = Matrix.from(size, size, (i, j) => signs[i] * evolved.get(i, j));
  return eigenvalues(map)
    .filter(([re, im]) => im >= -1e-8 * Math.abs(re))
    .map(([re, im]): Exponent => [
      2 * Math.log(Math.hypot(re, im)),
      Math.abs(Math.atan2(im, re)) / Math.PI,
    ])
    .toSorted((a, b) => b[0] - a[0]);
}
