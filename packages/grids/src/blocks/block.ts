import type { ArrayView, Storage, Strides, Triple } from '@lapse/kernels';
import { grow, sizeOf, type Box } from './box.js';

/** Doubles in a cache line. */
const LINE = 8;

/**
 * Where the values of a box with ghost zones lie in memory. Components are interleaved row by row,
 * so a point's values are close together, and the interior of each row starts on a cache line.
 */
export class Block {
  /** The box with its ghost zones. */
  readonly outer: Box;
  readonly strides: Strides;
  /** Doubles in one copy of the state. */
  readonly length: number;
  private readonly zero: number;

  constructor(
    readonly box: Box,
    readonly ghosts: Triple,
    readonly components: number,
    /** Lays memory out for a box of this size, so that different blocks share their strides. */
    room: Triple = sizeOf(box),
  ) {
    this.outer = grow(box, ghosts);
    const [nx, ny, nz] = [room[0] + 2 * ghosts[0], room[1] + 2 * ghosts[1], sizeOf(this.outer)[2]];
    const pitch = nx < LINE ? nx : Math.ceil(nx / LINE) * LINE;
    const [y, z] = [pitch * components, pitch * components * ny];
    const padding = (LINE - (ghosts[0] % LINE)) % LINE;
    const [i, j, k] = this.outer.lower;
    this.strides = [pitch, 1, y, z];
    this.length = padding + z * nz;
    this.zero = padding - i - j * y - k * z;
  }

  indexOf(component: number, i: number, j: number, k: number): number {
    const { strides } = this;
    return this.zero + component * strides[0] + i + j * strides[2] + k * strides[3];
  }

  view(storage: Storage, [i, j, k]: Triple): ArrayView {
    return { storage, start: this.indexOf(0, i, j, k), strides: this.strides };
  }

  /** Copies the values in a box to a dense array, with x fastest and the component slowest. */
  read(storage: Storage, box: Box = this.box): Float64Array {
    const [nx, ny, nz] = sizeOf(box);
    const dense = new Float64Array(nx * ny * nz * this.components);
    this.forEachRow(box, (start, row) =>
      dense.set(storage.values.subarray(start, start + nx), row * nx),
    );
    return dense;
  }

  write(storage: Storage, dense: Float64Array, box: Box = this.box): void {
    const [nx] = sizeOf(box);
    this.forEachRow(box, (start, row) =>
      storage.values.set(dense.subarray(row * nx, (row + 1) * nx), start),
    );
  }

  private forEachRow({ lower, upper }: Box, visit: (start: number, row: number) => void): void {
    let row = 0;
    for (let component = 0; component < this.components; component++) {
      for (let k = lower[2]; k < upper[2]; k++) {
        for (let j = lower[1]; j < upper[1]; j++)
          visit(this.indexOf(component, lower[0], j, k), row++);
      }
    }
  }
}
