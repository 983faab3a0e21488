/** One eigenvalue and its vector, by inverse iteration. */
import { ConvergenceError } from '../errors.js';
import type { Matrix } from '../matrix.js';
import { norm } from '../vectors.js';
import {
  quotient,
  rowsOf,
  sizeAt,
  subtractRow,
  swapRows,
  type Complex,
  type ComplexMatrix,
  type ComplexVector,
  type Rows,
} from './complex-matrix.js';

export interface Eigenpair {
  readonly value: Complex;
  /** Its largest entry is about 1. */
  readonly vector: ComplexVector;
}

const MOST_ITERATIONS = 200;
const ADEQUATE = 0.05;

/** The columns from `start` on, without the zeros at both ends of a row. */
function spanOf(rows: Rows, row: number, start: number): [first: number, end: number] {
  let [first, end] = [start, rows.re.length];
  while (first < end && sizeAt(rows, row, first) === 0) first++;
  while (first < end && sizeAt(rows, row, end - 1) === 0) end--;
  return [first, end];
}

/** Overwrites the rows with their LU factors, and returns what solves systems with them. */
function solverFor(rows: Rows): (right: ComplexVector) => ComplexVector {
  const { re, im } = rows;
  const n = re.length;
  const order = re.map((_, i) => i);
  const scales = re.map((row, i) => Math.hypot(norm(row), norm(im[i])) || 1);
  const merit = (i: number, k: number): number => sizeAt(rows, i, k) / scales[order[i]];
  for (let k = 0; k < n; k++) {
    let pivot = k;
    for (let i = k; i < n; i++) if (merit(i, k) > merit(pivot, k)) pivot = i;
    // Keeping an adequate diagonal keeps the sparse rows of a first-order system sparse.
    if (merit(k, k) > ADEQUATE * merit(pivot, k)) pivot = k;
    swapRows(rows, k, pivot);
    [order[k], order[pivot]] = [order[pivot], order[k]];
    // The guess may be an exact eigenvalue.
    if (sizeAt(rows, k, k) === 0) re[k][k] = Number.EPSILON * scales[order[k]];
    const [first, end] = spanOf(rows, k, k + 1);
    for (let i = k + 1; i < n; i++) {
      if (sizeAt(rows, i, k) === 0) continue;
      const factor = quotient([re[i][k], im[i][k]], [re[k][k], im[k][k]]);
      [re[i][k], im[i][k]] = factor;
      subtractRow(rows, i, k, factor, first, end);
    }
  }
  const spans = re.map((_, i) => spanOf(rows, i, 0));
  return (right) => {
    const [x, y] = [right.re, right.im].map((part) => Float64Array.from(order, (i) => part[i]));
    const eliminate = (i: number, from: number, to: number): void => {
      const [a, b] = [re[i], im[i]];
      let [real, imaginary] = [0, 0];
      for (let j = Math.max(from, spans[i][0]), end = Math.min(to, spans[i][1]); j < end; j++) {
        real += a[j] * x[j] - b[j] * y[j];
        imaginary += a[j] * y[j] + b[j] * x[j];
      }
      x[i] -= real;
      y[i] -= imaginary;
    };
    for (let i = 0; i < n; i++) eliminate(i, 0, i);
    for (let i = n - 1; i >= 0; i--) {
      eliminate(i, i + 1, n);
      [x[i], y[i]] = quotient([x[i], y[i]], [re[i][i], im[i][i]]);
    }
    return { re: x, im: y };
  };
}

/** The eigenvalue nearest to a guess, which must be clearly nearer than any other, with its vector. */
export function eigenpairNear(matrix: Matrix | ComplexMatrix, guess: Complex): Eigenpair {
  const rows = rowsOf(matrix);
  rows.re.forEach((row, i) => (row[i] -= guess[0]));
  rows.im.forEach((row, i) => (row[i] -= guess[1]));
  const solve = solverFor(rows);
  const start = (phase: number): Float64Array =>
    Float64Array.from(rows.re, (_, i) => Math.cos(phase + Math.sqrt(i)));
  let vector: ComplexVector = { re: start(0), im: start(1) };
  let [offset, change]: [Complex, number] = [[Infinity, 0], Infinity];
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const { re, im } = solve(vector);
    const sizes = re.map((value, i) => Math.hypot(value, im[i]));
    const peak = sizes.indexOf(Math.max(...sizes));
    const [a, b] = quotient([1, 0], [re[peak], im[peak]]);
    const next = quotient([vector.re[peak], vector.im[peak]], [re[peak], im[peak]]);
    vector = { re: re.map((x, i) => a * x - b * im[i]), im: re.map((x, i) => a * im[i] + b * x) };
    const value: Complex = [guess[0] + next[0], guess[1] + next[1]];
    const moved = Math.hypot(next[0] - offset[0], next[1] - offset[1]);
    const scale = Math.hypot(...guess) + Math.hypot(...next);
    const isAtRoundOff = moved >= change && moved < 1e-8 * scale;
    if (moved <= Number.EPSILON * scale || isAtRoundOff) return { value, vector };
    [offset, change] = [next, moved];
  }
  throw new ConvergenceError('inverse iteration finds no single eigenvalue near the guess', change);
}
