/** Choptuik's solution as a periodic boundary-value problem, with its period as an unknown. */
import type { System } from '@lapse/core';
import {
  addScaled,
  dot,
  factorise,
  Matrix,
  newtonKrylov,
  type Linearisation,
  type LinearMap,
} from '@lapse/numerics';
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
const KRYLOV_STEPS = 400;

/** Backward Euler steps through half a period: the inverse of the Jacobian, but for a few modes. */
function marching(blocks: readonly Matrix[]): LinearMap {
  const [times, points] = [blocks.length, blocks[0].rows];
  const steps = blocks.map((block) =>
    factorise(Matrix.from(points, points, (i, k) => block.get(i, k) + (i === k ? times : 0))),
  );
  return (gaps) => {
    const change = gaps.slice();
    steps.forEach(({ solve }, j) => {
      const row = change.subarray(j * points, (j + 1) * points);
      if (j > 0) addScaled(row, times, change.subarray((j - 1) * points, j * points));
      row.set(solve(row));
    });
    return change;
  };
}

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

  const linearise = (unknowns: Float64Array): Linearisation => {
    const [h, period] = unpack(unknowns);
    const rates = Array.from({ length: times }, (_, j) => slice.rate(h.row(j)));
    // At each time, the slope of the residual's term −(period / 2) × rate.
    const blocks = rates.map((rate, j) => {
      const nudged = [...h.row(j)].map((value, i) => slice.rate(h.row(j).with(i, value + NUDGE)));
      return Matrix.from(
        points,
        points,
        (i, k) => (period * (rate[i] - nudged[k][i])) / (2 * NUDGE),
      );
    });
    return {
      apply(step) {
        const [change, longer] = unpack(step);
        const gaps = slope.times(change);
        blocks.forEach((block, j) => {
          addScaled(gaps.row(j), 1, block.apply(change.row(j)));
          addScaled(gaps.row(j), -longer / 2, rates[j]);
        });
        return Float64Array.from([...gaps.data, dot(drift, change.data) / size]);
      },
      precondition: marching(blocks),
      tolerance: 1e-8,
      restart: KRYLOV_STEPS,
      maxIterations: KRYLOV_STEPS,
    };
  };

  const { solution } = newtonKrylov({
    residual,
    linearise,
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
