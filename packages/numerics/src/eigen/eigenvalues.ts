/** All eigenvalues of a dense matrix: balancing, Hessenberg form and shifted QR (Wilkinson 1965). */
import { ConvergenceError } from '../errors.js';
import type { Matrix } from '../matrix.js';
import {
  quotient,
  rowsOf,
  sizeAt,
  subtractRow,
  swapRows,
  type Complex,
  type ComplexMatrix,
  type Rows,
} from './complex-matrix.js';

const MOST_SWEEPS = 300;

/** Scales rows and columns by powers of two, which is exact, until their norms are alike. */
function balance(rows: Rows): void {
  const n = rows.re.length;
  for (let changed = true; changed;) {
    changed = false;
    for (let i = 0; i < n; i++) {
      let [row, column] = [0, 0];
      for (let j = 0; j < n; j++) {
        if (j === i) continue;
        row += sizeAt(rows, i, j);
        column += sizeAt(rows, j, i);
      }
      const factor = 2 ** Math.round(Math.log2(row / column) / 2);
      if (!(column * factor + row / factor < 0.95 * (column + row))) continue;
      changed = true;
      for (const part of [rows.re, rows.im]) {
        for (let j = 0; j < n; j++) {
          part[i][j] /= factor;
          part[j][i] *= factor;
        }
      }
    }
  }
}

/** By elimination with pivoting, which has half the cost of reflections. */
function reduceToHessenberg(rows: Rows): void {
  const { re, im } = rows;
  const n = re.length;
  const [factorRe, factorIm] = [new Float64Array(n), new Float64Array(n)];
  for (let k = 1; k < n - 1; k++) {
    let pivot = k;
    for (let i = k; i < n; i++) if (sizeAt(rows, i, k - 1) > sizeAt(rows, pivot, k - 1)) pivot = i;
    if (sizeAt(rows, pivot, k - 1) === 0) continue;
    swapRows(rows, k, pivot);
    for (const row of [...re, ...im]) [row[k], row[pivot]] = [row[pivot], row[k]];
    for (let i = k + 1; i < n; i++) {
      const factor = quotient([re[i][k - 1], im[i][k - 1]], [re[k][k - 1], im[k][k - 1]]);
      [factorRe[i], factorIm[i]] = factor;
      subtractRow(rows, i, k, factor, k);
      re[i][k - 1] = im[i][k - 1] = 0;
    }
    for (let i = 0; i < n; i++) {
      const [x, y] = [re[i], im[i]];
      for (let j = k + 1; j < n; j++) {
        x[k] += factorRe[j] * x[j] - factorIm[j] * y[j];
        y[k] += factorRe[j] * y[j] + factorIm[j] * x[j];
      }
    }
  }
}

/** The eigenvalue of the last 2 × 2 block that is nearer to its last entry. */
function wilkinsonShift({ re, im }: Rows, last: number): Complex {
  const k = last - 1;
  const [x, y] = [(re[k][k] - re[last][last]) / 2, (im[k][k] - im[last][last]) / 2];
  const offDiagonal: Complex = [
    re[k][last] * re[last][k] - im[k][last] * im[last][k],
    re[k][last] * im[last][k] + im[k][last] * re[last][k],
  ];
  const [u, v] = [x * x - y * y + offDiagonal[0], 2 * x * y + offDiagonal[1]];
  const [size, angle] = [Math.sqrt(Math.hypot(u, v)), Math.atan2(v, u) / 2];
  const [p, q] = [size * Math.cos(angle), size * Math.sin(angle)];
  const sign = p * x + q * y < 0 ? -1 : 1;
  const [a, b] = quotient(offDiagonal, [x + sign * p, y + sign * q]);
  return [re[last][last] - (a || 0), im[last][last] - (b || 0)];
}

/** H − shift = QR, then H = RQ + shift, on the block from `first` to `last`. */
function sweep({ re, im }: Rows, first: number, last: number, shift: Complex): void {
  const moveDiagonal = (sign: number): void => {
    for (let i = first; i <= last; i++) {
      re[i][i] += sign * shift[0];
      im[i][i] += sign * shift[1];
    }
  };
  moveDiagonal(-1);
  const turns = new Float64Array(4 * last);
  for (let k = first; k < last; k++) {
    const [upperRe, upperIm, lowerRe, lowerIm] = [re[k], im[k], re[k + 1], im[k + 1]];
    const pair = [upperRe[k], upperIm[k], lowerRe[k], lowerIm[k]];
    const size = Math.hypot(...pair);
    const [a, b, c, d] = pair.map((entry) => entry / size);
    turns.set([a, b, c, d], 4 * k);
    for (let j = k; j <= last; j++) {
      const p = upperRe[j];
      const q = upperIm[j];
      const r = lowerRe[j];
      const s = lowerIm[j];
      upperRe[j] = a * p + b * q + c * r + d * s;
      upperIm[j] = a * q - b * p + c * s - d * r;
      lowerRe[j] = a * r - b * s - c * p + d * q;
      lowerIm[j] = a * s + b * r - c * q - d * p;
    }
    lowerRe[k] = lowerIm[k] = 0;
  }
  for (let i = first; i <= last; i++) {
    const [x, y] = [re[i], im[i]];
    for (let k = Math.max(first, i - 1); k < last; k++) {
      const a = turns[4 * k];
      const b = turns[4 * k + 1];
      const c = turns[4 * k + 2];
      const d = turns[4 * k + 3];
      const p = x[k];
      const q = y[k];
      const r = x[k + 1];
      const s = y[k + 1];
      x[k] = a * p - b * q + c * r - d * s;
      y[k] = a * q + b * p + c * s + d * r;
      x[k + 1] = a * r + b * s - c * p - d * q;
      y[k + 1] = a * s - b * r - c * q + d * p;
    }
  }
  moveDiagonal(1);
}

/**
 * The eigenvalues of a real or complex square matrix, in no particular order. The work is complex
 * throughout, so a real eigenvalue may come with an imaginary part at the level of round-off.
 */
export function eigenvalues(matrix: Matrix | ComplexMatrix): Complex[] {
  const rows = rowsOf(matrix);
  const { re, im } = rows;
  balance(rows);
  reduceToHessenberg(rows);
  const typical = re.reduce((sum, row, i) => sum + Math.hypot(...row, ...im[i]), 0) / re.length;
  const found: Complex[] = [];
  for (let last = re.length - 1, sweeps = 0; last >= 0;) {
    // A cluster at zero never becomes small beside its own diagonal.
    const floor = sweeps > 10 ? typical : 0;
    const isNegligible = (i: number): boolean =>
      sizeAt(rows, i, i - 1) <=
      Number.EPSILON * (sizeAt(rows, i, i) + sizeAt(rows, i - 1, i - 1) + floor);
    let first = last;
    while (first > 0 && !isNegligible(first)) first--;
    if (first > 0) re[first][first - 1] = im[first][first - 1] = 0;
    if (first === last) {
      found.push([re[last][last], im[last][last]]);
      [last, sweeps] = [last - 1, 0];
      continue;
    }
    if (++sweeps > MOST_SWEEPS) throw new ConvergenceError('the QR iteration does not converge');
    const [a, b] = wilkinsonShift(rows, last);
    // An occasional kick breaks the cycles of matrices such as permutations.
    const kick = sweeps % 10 === 0 ? sizeAt(rows, last, last - 1) : 0;
    sweep(rows, first, last, [a + 0.75 * kick, b + 0.4 * kick]);
  }
  return found;
}
