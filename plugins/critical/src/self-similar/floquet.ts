/** Floquet exponents of linear equations whose coefficients have the symmetry of the background. */
import { applyStage, finishStep, registerCount, type Integrator } from '@lapse/core';
import { addScaled, eigenvalues, Matrix, norm } from '@lapse/numerics';
import { cardinals } from './half-period.js';

/** κΔ and ωΔ/2π for a mode exp((κ + iω) T). The second is defined modulo 2, and taken from 0 to 1. */
export type Exponent = readonly [growth: number, turns: number];

/** The step times the largest rate; well inside the stable range of the integrators. */
const STEP_SIZE = 1.2;
const LEAST_STEPS = 400;
const POWER_ITERATIONS = 40;

function largestRate(generator: Matrix): number {
  let vector: Float64Array = Float64Array.from({ length: generator.rows }, (_, at) =>
    Math.sin(1 + at * at),
  );
  let logarithm = 0;
  for (let count = 0; count < POWER_ITERATIONS; count++) {
    const size = norm(vector);
    vector = generator.apply(vector.map((entry) => entry / size));
    logarithm += Math.log(norm(vector));
  }
  return Math.exp(logarithm / POWER_ITERATIONS);
}

/** `signs` says what each unknown is multiplied by after half a period. Fastest growth comes first. */
export function floquetExponents(
  generators: readonly Matrix[],
  signs: readonly number[],
  period: number,
  integrator: Integrator,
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

  const steps = Math.ceil(
    Math.max(LEAST_STEPS, (period / 2 / STEP_SIZE) * Math.max(...generators.map(largestRate))),
  );
  const registers = Array.from(
    { length: registerCount(integrator) },
    () => Matrix.identity(size).data,
  );
  let latest = { time: NaN, generator: generators[0] };
  for (let step = 0; step < steps; step++) {
    for (const stage of integrator.stages) {
      const time = (step + stage.time) / steps;
      if (time !== latest.time) latest = { time, generator: generatorAt(time) };
      const rates = latest.generator.times(new Matrix(size, size, registers[stage.from]));
      applyStage(stage, registers, rates.data, period / 2 / steps);
    }
    finishStep(integrator, registers);
  }

  const map = Matrix.from(size, size, (i, j) => signs[i] * registers[0][i * size + j]);
  return eigenvalues(map)
    .filter(([re, im]) => im >= -1e-8 * Math.abs(re))
    .map(([re, im]): Exponent => [
      2 * Math.log(Math.hypot(re, im)),
      Math.abs(Math.atan2(im, re)) / Math.PI,
    ])
    .toSorted((a, b) => b[0] - a[0]);
}
