import { leastSquares } from '../linear.js';
import { Matrix } from '../matrix.js';
import { addScaled, maxNorm, norm } from '../vectors.js';

const DIFFERENCE = 1e-6;
const MAX_ITERATIONS = 100;

/**
 * The parameters near `start` that make the residuals least, by the method of Levenberg and
 * Marquardt. Parameters should be scaled so that a change of 1 matters, and the residuals to 1.
 */
export function minimiseResiduals(
  residualsAt: (parameters: Float64Array) => Float64Array,
  start: readonly number[],
): Float64Array {
  let parameters: Float64Array = Float64Array.from(start);
  let residuals = residualsAt(parameters);
  let damping = norm(residuals) / 10;
  const [rows, count] = [residuals.length, start.length];
  const system = new Matrix(rows + count, count);
  const target = new Float64Array(rows + count);

  for (let iteration = 0; iteration < MAX_ITERATIONS && damping > 0; iteration++) {
    parameters.forEach((value, j) => {
      const moved = residualsAt(parameters.with(j, value + DIFFERENCE));
      for (let i = 0; i < rows; i++)
        system.data[i * count + j] = (moved[i] - residuals[i]) / DIFFERENCE;
    });
    target.set(residuals);
    for (; ; damping *= 4) {
      for (let j = 0; j < count; j++) system.data[(rows + j) * count + j] = damping;
      const step = leastSquares(system, target);
      if (!(maxNorm(step) > 1e-11)) return parameters;
      const trial = parameters.slice();
      addScaled(trial, -1, step);
      const remaining = residualsAt(trial);
      if (!(norm(remaining) < norm(residuals))) continue;
      [parameters, residuals, damping] = [trial, remaining, Math.max(damping / 4, 1e-12)];
      break;
    }
  }
  return parameters;
}
