/** Small matrices applied to many vectors. Four sums share each load. */
import type { Matrix } from '@lapse/numerics';

/** Applies a square matrix to each consecutive run of `from`. */
export function alongRuns({ rows, data }: Matrix, from: Float64Array, to: Float64Array): void {
  for (let start = 0; start < from.length; start += rows) {
    for (let next = 0; next < rows; next += 4) {
      const row = Math.min(next, rows - 4);
      let a = 0;
      let b = 0;
      let c = 0;
      let d = 0;
      for (let j = 0, at = row * rows; j < rows; j++, at++) {
        const value = from[start + j];
        a += data[at] * value;
        b += data[at + rows] * value;
        c += data[at + 2 * rows] * value;
        d += data[at + 3 * rows] * value;
      }
      to[start + row] = a;
      to[start + row + 1] = b;
      to[start + row + 2] = c;
      to[start + row + 3] = d;
    }
  }
}

/** Applies a square matrix across runs of one `length`, which begin at `starts`. */
export function acrossRuns(
  { rows, data }: Matrix,
  starts: Int32Array,
  length: number,
  from: Float64Array,
  to: Float64Array,
): void {
  for (let row = 0; row < rows; row++) {
    for (let next = 0; next < length; next += 4) {
      const place = Math.min(next, length - 4);
      let a = 0;
      let b = 0;
      let c = 0;
      let d = 0;
      for (let j = 0; j < rows; j++) {
        const weight = data[row * rows + j];
        const at = starts[j] + place;
        a += weight * from[at];
        b += weight * from[at + 1];
        c += weight * from[at + 2];
        d += weight * from[at + 3];
      }
      const at = starts[row] + place;
      to[at] = a;
      to[at + 1] = b;
      to[at + 2] = c;
      to[at + 3] = d;
    }
  }
}
