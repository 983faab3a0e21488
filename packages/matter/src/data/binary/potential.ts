/** A velocity potential without its short waves, which would grow from one iteration to the next. */
import { formula, type Expr } from '@lapse/core';
import { pointsWithin, type Body, type Chart } from '@lapse/elliptic';
import { leastSquares, Matrix } from '@lapse/numerics';
import { linear } from '@lapse/tensor';

const DEGREE = 5;

/** The powers of x, y and z in a polynomial that is odd in y and even in z. */
const POWERS = Array.from({ length: (DEGREE + 1) ** 3 }, (_, n) =>
  [0, 1, 2].map((axis) => Math.floor(n / (DEGREE + 1) ** axis) % (DEGREE + 1)),
).filter(([i, j, k]) => i + j + k <= DEGREE && j % 2 === 1 && k % 2 === 0);

/** The polynomial nearest to `potential` within a body. */
export function smoothed(
  { centre, radius }: Body,
  ball: Chart,
  potential: (point: readonly [number, number, number]) => number,
): Expr {
  const points = [0.3, 0.6, 0.8, 0.93, 1].flatMap((fraction) => pointsWithin(ball, fraction));
  const design = points.map(([x, y, z]) =>
    POWERS.map(([i, j, k]) => ((x - centre) ** i * y ** j * z ** k) / radius ** (i + j + k)),
  );
  const weights = leastSquares(Matrix.of(design), points.map(potential));
  return linear(
    POWERS.map(([i, j, k], at) => [
      weights[at] / radius ** (i + j + k),
      formula('(x - centre)^i * y^j * z^k', { centre, i, j, k }),
    ]),
  );
}
