import { factorise } from './linear.js';
import { Matrix } from './matrix.js';
import { addScaled } from './vectors.js';

// The L-stable, fourth-order, singly diagonally implicit method of Hairer and Wanner (1996).
const DIAGONAL = 1 / 4;
const STAGES = [
  [],
  [1 / 2],
  [17 / 50, -1 / 25],
  [371 / 1360, -137 / 2720, 15 / 544],
  [25 / 24, -49 / 48, 125 / 16, -85 / 12],
];

/** The matrix that takes y(0) to y(duration) under dy/dt = A(t) y, which may be stiff. */
export function fundamentalMatrix(
  generatorAt: (t: number) => Matrix,
  duration: number,
  steps: number,
): Matrix {
  const size = generatorAt(0).rows;
  const step = duration / steps;
  // One solution in each row.
  let solutions = Matrix.identity(size);
  for (let count = 0; count < steps; count++) {
    const start = solutions.data;
    const changes: Float64Array[] = [];
    for (const weights of STAGES) {
      const known = new Matrix(size, size, start.slice());
      weights.forEach((weight, at) => addScaled(known.data, weight, changes[at]));
      const generator = generatorAt(step * weights.reduce((a, b) => a + b, count + DIAGONAL));
      const implicit = factorise(
        Matrix.from(size, size, (i, j) => Number(i === j) - DIAGONAL * step * generator.get(i, j)),
      );
      solutions = Matrix.of(
        Array.from({ length: size }, (_, row) => implicit.solve(known.row(row))),
      );
      changes.push(solutions.data.map((value, at) => (value - known.data[at]) / DIAGONAL));
    }
  }
  return solutions.transpose();
}
