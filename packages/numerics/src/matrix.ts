/** A dense real matrix, stored row by row. */
export class Matrix {
  constructor(
    readonly rows: number,
    readonly columns: number,
    readonly data: Float64Array = new Float64Array(rows * columns),
  ) {}

  static from(rows: number, columns: number, entry: (i: number, j: number) => number): Matrix {
    const matrix = new Matrix(rows, columns);
    for (let i = 0; i < rows; i++) {
      for (let j = 0; j < columns; j++) matrix.data[i * columns + j] = entry(i, j);
    }
    return matrix;
  }

  static of(rows: readonly ArrayLike<number>[]): Matrix {
    return Matrix.from(rows.length, rows[0]?.length ?? 0, (i, j) => rows[i][j]);
  }

  static identity(size: number): Matrix {
    return Matrix.from(size, size, (i, j) => (i === j ? 1 : 0));
  }

  get(i: number, j: number): number {
    return this.data[i * this.columns + j];
  }

  set(i: number, j: number, value: number): void {
    this.data[i * this.columns + j] = value;
  }

  add(i: number, j: number, value: number): void {
    this.data[i * this.columns + j] += value;
  }

  /** A view, not a copy. */
  row(i: number): Float64Array {
    return this.data.subarray(i * this.columns, (i + 1) * this.columns);
  }

  transpose(): Matrix {
    return Matrix.from(this.columns, this.rows, (i, j) => this.get(j, i));
  }

  /** The product with a vector. */
  apply(vector: ArrayLike<number>, out: Float64Array = new Float64Array(this.rows)): Float64Array {
    const { rows, columns, data } = this;
    for (let i = 0; i < rows; i++) {
      let sum = 0;
      for (let j = 0, at = i * columns; j < columns; j++, at++) sum += data[at] * vector[j];
      out[i] = sum;
    }
    return out;
  }

  times(other: Matrix): Matrix {
    const { columns, data } = other;
    const out = new Float64Array(this.rows * columns);
    for (let i = 0; i < this.rows; i++) {
      for (let k = 0; k < this.columns; k++) {
        const factor = this.get(i, k);
        if (factor === 0) continue;
        for (let j = 0; j < columns; j++) out[i * columns + j] += factor * data[k * columns + j];
      }
    }
    return new Matrix(this.rows, columns, out);
  }
}
