import { Matrix } from '../matrix.js';

/** `[re, im]`. */
export type Complex<Real = number> = readonly [re: Real, im: Real];

export interface ComplexMatrix {
  readonly re: Matrix;
  readonly im: Matrix;
}

export interface ComplexVector {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

/** A square matrix as rows that may be overwritten. */
export interface Rows {
  readonly re: Float64Array[];
  readonly im: Float64Array[];
}

export function rowsOf(matrix: Matrix | ComplexMatrix): Rows {
  const { re, im } =
    're' in matrix ? matrix : { re: matrix, im: new Matrix(matrix.rows, matrix.columns) };
  if (re.rows !== re.columns) throw new RangeError('only a square matrix has eigenvalues');
  if (!re.data.every(Number.isFinite) || !im.data.every(Number.isFinite))
    throw new RangeError('the matrix has an entry that is not finite');
  const copy = (part: Matrix): Float64Array[] =>
    Array.from({ length: part.rows }, (_, i) => part.row(i).slice());
  return { re: copy(re), im: copy(im) };
}

export const sizeAt = ({ re, im }: Rows, i: number, j: number): number =>
  Math.abs(re[i][j]) + Math.abs(im[i][j]);

export function quotient([a, b]: Complex, [c, d]: Complex): Complex {
  const size = Math.hypot(c, d);
  const [x, y] = [c / size, d / size];
  return [(a * x + b * y) / size, (b * x - a * y) / size];
}

export function swapRows({ re, im }: Rows, i: number, j: number): void {
  [re[i], re[j], im[i], im[j]] = [re[j], re[i], im[j], im[i]];
}

/** Takes a multiple of row `source` from row `target`, in the columns from `first` to before `end`. */
export function subtractRow(
  { re, im }: Rows,
  target: number,
  source: number,
  [a, b]: Complex,
  first: number,
  end = re.length,
): void {
  const [toRe, toIm, fromRe, fromIm] = [re[target], im[target], re[source], im[source]];
  for (let j = first; j < end; j++) {
    const x = fromRe[j];
    const y = fromIm[j];
    toRe[j] -= a * x - b * y;
    toIm[j] -= a * y + b * x;
  }
}
