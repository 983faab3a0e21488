/** Choptuik's solution as a periodic boundary-value problem, with its period as an unknown. */
import type { System } from '@lapse/core';
import { dot, Matrix, newton } from '@lapse/numerics';
import { resampling } from './half-period.js';
import { Slice } from './slice.js';

export interface Resolution {
  /** Samples in half a period; even. */
  readonly times: number;
  /** Chebyshev points from the centre to the past light cone of the singularity. */
  readonly points: number;
}

export interface Background {
  readonly slice: Slice;
  readonly period: number;
  /** h, with a row for each time. It changes sign after half a period. */
  readonly h: Matrix;
}

const NUDGE = 1e-7;

/** Solves at a resolution, starting from an approximation at any other. */
export function refine(
  system: System,
  from: Background,
  { times, points }: Resolution,
): Background {
  const slice = new Slice(system, points);
  const alongX = Matrix.of([...slice.basis.nodes].map((y) => from.slice.basis.cardinals(y)));
  const guess = resampling(from.h.rows, -1, times).times(from.h).times(alongX.transpose());
  const slope = resampling(times, -1, times, 1);
  const size = times * points;
  // Any phase would do; this condition keeps that of the guess.
  const drift = slope.times(guess).data;
  const unpack = (unknowns: Float64Array): [Matrix, number] => [
    new Matrix(times, points, unknowns.slice(0, size)),
    unknowns[size],
  ];

  const residual = (unknowns: Float64Array): number[] => {
    const [h, period] = unpack(unknowns);
    const gaps = slope.times(h);
    for (let j = 0; j < times; j++)
      slice.rate(h.row(j)).forEach((rate, i) => gaps.add(j, i, (-period / 2) * rate));
    return [...gaps.data, (dot(drift, h.data) - dot(drift, guess.data)) / size];
  };

  const jacobian = (unknowns: Float64Array): Matrix => {
    const [h, period] = unpack(unknowns);
    const matrix = new Matrix(size + 1, size + 1);
    matrix.row(size).set(drift.map((entry) => entry / size));
    for (let j = 0; j < times; j++) {
      const rates = slice.rate(h.row(j));
      for (let i = 0; i < points; i++) {
        const at = j * points + i;
        matrix.set(at, size, -rates[i] / 2);
        for (let other = 0; other < times; other++)
          matrix.add(at, other * points + i, slope.get(j, other));
        slice
          .rate(h.row(j).with(i, h.get(j, i) + NUDGE))
          .forEach((rate, row) =>
            matrix.add(j * points + row, at, ((-period / 2) * (rate - rates[row])) / NUDGE),
          );
      }
    }
    return matrix;
  };

  const { solution } = newton({
    residual,
    jacobian,
    guess: [...guess.data, from.period],
    tolerance: 1e-9,
    name: 'the self-similar solution',
  });
  const [h, period] = unpack(solution);
  return { slice, h, period };
}

/**
 * Where Newton's method starts: h at four times and eight Chebyshev points, read to one digit off an
 * evolution near the threshold. A pulse runs inwards, and the centre swings from − to +.
 */
const SKETCH = [
  [-0.6, -0.5, -0.2, 0, 0.1, 0.1, 0.1, 0],
  [-0.4, -0.2, 0, 0.2, 0.4, 0.2, 0, 0],
  [0, 0.1, 0.3, 0.5, 0.3, 0.1, 0, 0],
  [0.4, 0.6, 0.5, 0.2, 0, 0, 0, 0],
];

/** The solution on a coarse grid, from which `refine` can go on. */
export function coarseSolution(system: System): Background {
  const sketch = { slice: new Slice(system, SKETCH[0].length), h: Matrix.of(SKETCH), period: 3.5 };
  return refine(system, refine(system, sketch, { times: 12, points: 28 }), {
    times: 16,
    points: 38,
  });
}
