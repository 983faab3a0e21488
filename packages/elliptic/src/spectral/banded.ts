/** A band matrix, factorised in place without pivoting, which is enough for a preconditioner. */
export class BandMatrix {
  private readonly data: Float64Array;

  /** Entries lie at most `reach` from the diagonal. */
  constructor(
    private readonly size: number,
    private readonly reach: number,
  ) {
    this.data = new Float64Array(size * (2 * reach + 1));
  }

  add(row: number, column: number, value: number): void {
    this.data[this.startOf(row) + column] += value;
  }

  factorise(): void {
    const { data, size, reach } = this;
    for (let k = 0; k < size; k++) {
      const pivot = this.startOf(k);
      const end = Math.min(size, k + reach + 1);
      for (let i = k + 1; i < end; i++) {
        const row = this.startOf(i);
        const factor = (data[row + k] /= data[pivot + k]);
        if (factor === 0) continue;
        for (let j = k + 1; j < end; j++) data[row + j] -= factor * data[pivot + j];
      }
    }
  }

  /** Overwrites a right-hand side with the solution. */
  solve(x: Float64Array): void {
    const { data, size, reach } = this;
    for (let i = 0; i < size; i++) {
      const row = this.startOf(i);
      let sum = x[i];
      for (let j = Math.max(0, i - reach); j < i; j++) sum -= data[row + j] * x[j];
      x[i] = sum;
    }
    for (let i = size - 1; i >= 0; i--) {
      const row = this.startOf(i);
      let sum = x[i];
      for (let j = Math.min(size - 1, i + reach); j > i; j--) sum -= data[row + j] * x[j];
      x[i] = sum / data[row + i];
    }
  }

  /** Where column 0 of a row would lie. */
  private startOf(row: number): number {
    return row * 2 * this.reach + this.reach;
  }
}
