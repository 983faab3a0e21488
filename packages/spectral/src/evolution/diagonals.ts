/**
 * A square matrix stored by diagonals that wrap around. Its product with a vector is then a stencil
 * whose weights vary from point to point, so one kernel serves banded and dense matrices alike.
 */
import { entry, span, type Assignment, type Call } from '@lapse/kernels';
import type { DoubleDouble } from '@lapse/numerics';
import { multiply, sum, type Expr } from '@lapse/tensor';
import { write, type Buffer, type Machine } from './machine.js';

/** Diagonals in one pass of the kernel. */
const UNROLLED = 8;

/** Vectors that share each load of a weight, where there are enough of them. */
export const TOGETHER = 4;

export interface Band {
  readonly size: number;
  /** Column minus row, of the first diagonal. */
  readonly lowest: number;
  readonly count: number;
  /** From one diagonal to the next. */
  readonly spacing: number;
}

export const denseBand = (size: number): Band => ({ size, lowest: 0, count: size, spacing: 1 });

/** Where the first of several consecutive vectors starts. */
export type Vectors = readonly [buffer: Buffer, start: number];

export class Diagonals {
  /** Diagonal by diagonal. */
  readonly weights: Buffer;
  private readonly passes: number;
  /** The length of a vector that is continued periodically as far as the diagonals reach. */
  private readonly padded: number;

  constructor(
    private readonly machine: Machine,
    private readonly band: Band,
  ) {
    this.passes = Math.ceil(band.count / UNROLLED);
    this.padded = band.size + this.passes * UNROLLED * band.spacing;
    this.weights = machine.allocate(this.passes * UNROLLED * band.size);
  }

  set(row: number, column: number, value: DoubleDouble): void {
    const { size, lowest, spacing } = this.band;
    write(this.weights, (((column - row - lowest + size) % size) / spacing) * size + row, value);
  }

  /** The working memory that `apply` needs. */
  workspace(vectors: number): Buffer {
    return this.machine.allocate(vectors * this.padded);
  }

  /** Multiplies vectors by the matrix; the results may overwrite them. */
  apply(count: number, [source, from]: Vectors, [target, to]: Vectors, workspace: Buffer): Call[] {
    const { machine, padded, passes } = this;
    const { size, lowest, spacing } = this.band;
    const calls: Call[] = [];
    for (let at = 0, length = 0; at < padded; at += length) {
      const first = (at + lowest + size) % size;
      length = Math.min(size - first, padded - at);
      calls.push(
        machine.copy(
          [length, count, 1],
          [source, from + first, [0, 1, size, 0]],
          [workspace, at, [0, 1, padded, 0]],
        ),
      );
    }
    const group = spacing === 1 && count % TOGETHER === 0 ? TOGETHER : 1;
    const shifted = (vector: number, diagonal: number): Expr =>
      group > 1 ? entry('vector', vector, [diagonal, 0, 0]) : entry('vector', diagonal);
    const assignments = span(0, group - 1).map((vector): Assignment => {
      const terms = span(0, UNROLLED - 1).map((k) =>
        multiply(entry('weight', k), shifted(vector, k)),
      );
      return [entry('total', vector), sum([entry('total', vector), ...terms])];
    });
    const product = machine.call(
      machine.shared(`diagonals${group}`, [{ assignments }]),
      [size, passes, count / group],
      {
        weight: [this.weights, 0, [size, 1, UNROLLED * size, 0]],
        vector: [
          workspace,
          0,
          [group > 1 ? padded : spacing, 1, UNROLLED * spacing, group * padded],
        ],
        total: [target, to, [size, 1, 0, group * size]],
      },
    );
    return [...calls, machine.clear(count * size, target, to), product];
  }
}
