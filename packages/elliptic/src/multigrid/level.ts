/** One level of multigrid: a second-order stencil at each point, with the boundaries folded in. */
import { RESULT, sizeOf, STATE, tiles, triple } from '@lapse/grids/internal';
import { entry, type Batch, type Engine, type Kernel, type Storage } from '@lapse/kernels';
import { Matrix } from '@lapse/numerics';
import { add, divide, multiply, subtract, sum, symbol } from '@lapse/tensor';
import { widthOf, type Cells } from './cells.js';

/** What corrections obey at a face: `value` u + `slope` ∂u/∂n = 0. */
export type Closure = { readonly value: number; readonly slope: number } | 'periodic';

/** The operator Σ (`second` ∂² + `first` ∂) + `potential`, at each point, for each axis in use. */
export interface Coefficients {
  readonly second: readonly Float64Array[];
  readonly first: readonly Float64Array[];
  readonly potential: Float64Array;
}

/** Two Jacobi sweeps, whose factors damp eigenvalues between 0.4 and 2 best (Chebyshev). */
const DAMPING = [1, -1].map((sign) => 1 / (1.2 + sign * 0.8 * Math.SQRT1_2));

/** Of a neighbour, relative to its weight in the second derivative alone. */
const LEAST_WEIGHT = 0.1;

/** With `keep` 1, a Jacobi sweep; with 0, the defect. Weight 0 is the diagonal. */
export function sweepKernel(axes: readonly number[]): Kernel {
  const neighbours = axes.flatMap((axis) => [-1, 1].map((step) => [0, 0, 0].with(axis, step)));
  const terms = [[0, 0, 0], ...neighbours].map((offset, n) =>
    multiply(entry('weights', n), entry(STATE, 0, offset)),
  );
  const keep = symbol('keep');
  const factor = add(divide(symbol('damping'), entry('weights', 0)), subtract(1, keep));
  const defect = subtract(entry('source', 0), sum(terms));
  const value = add(multiply(keep, entry(STATE, 0)), multiply(factor, defect));
  return { name: 'multigrid sweep', passes: [{ assignments: [[entry(RESULT, 0), value]] }] };
}

export class Level {
  readonly source: Float64Array;
  readonly solution: Float64Array;
  private readonly other: Float64Array;
  private readonly weights: Float64Array[];
  private readonly strides: readonly number[];
  private readonly sweeps: Batch[];
  /** Weights across a periodic face, which the kernel's fixed stencil cannot reach. */
  private links: [row: number, column: number, weight: number][] = [];

  constructor(
    engine: Engine,
    kernel: Kernel,
    private readonly cells: readonly Cells[],
    private readonly axes: readonly number[],
    /** By axis, the lower and the upper face. */
    private readonly closures: readonly (readonly Closure[])[],
  ) {
    const shape = triple((axis) => cells[axis].centres.length);
    const points = shape[0] * shape[1] * shape[2];
    this.strides = [1, shape[0], shape[0] * shape[1]];
    // Beyond a face the weight is zero, so the kernel may read any finite value there.
    const margin = axes.reduce((total, axis) => total + this.strides[axis], 0);
    const allocate = (count: number): Storage => engine.allocate(count * points + 2 * margin);
    const dense = ({ values }: Storage, n = 0): Float64Array =>
      values.subarray(margin + n * points, margin + (n + 1) * points);
    const [source, solution, other, weights] = [1, 1, 1, 2 * axes.length + 1].map(allocate);
    [this.source, this.solution, this.other] = [dense(source), dense(solution), dense(other)];
    this.weights = Array.from({ length: 2 * axes.length + 1 }, (_, n) => dense(weights, n));

    const sweep = (from: Storage, to: Storage, damping: number): Batch => {
      const routine = engine.routine(kernel, { damping, keep: Math.sign(damping) });
      const jobs = tiles({ lower: [0, 0, 0], upper: shape }, engine.threads).map((tile) => {
        const start = margin + shape[0] * (tile.lower[1] + shape[1] * tile.lower[2]);
        const strides = [points, 1, this.strides[1], this.strides[2]] as const;
        const bound = Object.entries({ [STATE]: from, [RESULT]: to, source, weights });
        const arrays = bound.map(([name, storage]) => [name, { storage, start, strides }]);
        return [{ routine, size: sizeOf(tile), arrays: Object.fromEntries(arrays) }];
      });
      return engine.batch(jobs);
    };
    this.sweeps = [
      sweep(solution, other, DAMPING[0]),
      sweep(other, solution, DAMPING[1]),
      sweep(solution, other, 0),
    ];
  }

  /** A potential of the wrong sign is left to the Krylov method, so that smoothing stays stable. */
  discretise({ second, first, potential }: Coefficients): void {
    const [diagonal] = this.weights;
    for (let at = 0; at < diagonal.length; at++) diagonal[at] = Math.min(0, potential[at]);
    this.links = [];
    this.axes.forEach((axis, n) => this.addAxis(axis, n, second[n], first[n]));
  }

  smooth(): void {
    const { solution, other, weights } = this;
    DAMPING.forEach((damping, n) => {
      this.sweeps[n].run();
      const [from, to] = n === 0 ? [solution, other] : [other, solution];
      for (const [row, column, weight] of this.links) {
        to[row] -= (damping * weight * from[column]) / weights[0][row];
      }
    });
  }

  defect(): Float64Array {
    this.sweeps[2].run();
    for (const [row, column, weight] of this.links)
      this.other[row] -= weight * this.solution[column];
    return this.other;
  }

  matrix(): Matrix {
    const matrix = new Matrix(this.source.length, this.source.length);
    const steps = [0, ...this.axes.flatMap((axis) => [-this.strides[axis], this.strides[axis]])];
    this.weights.forEach((weights, n) =>
      weights.forEach((weight, row) => weight !== 0 && matrix.add(row, row + steps[n], weight)),
    );
    for (const [row, column, weight] of this.links) matrix.add(row, column, weight);
    return matrix;
  }

  private addAxis(axis: number, slot: number, second: Float64Array, first: Float64Array): void {
    const cells = this.cells[axis];
    const { centres } = cells;
    const [count, stride] = [centres.length, this.strides[axis]];
    const [diagonal, below, above] = [0, 2 * slot + 1, 2 * slot + 2].map((n) => this.weights[n]);
    const periodic = this.closures[axis][0] === 'periodic';
    for (let base = 0; base < diagonal.length; base += count * stride) {
      for (let n = 0; n < count; n++) {
        const width = widthOf(cells, n);
        const isFirst = n === 0;
        const isLast = n === count - 1;
        const left = isFirst ? width : centres[n] - centres[n - 1];
        const right = isLast ? width : centres[n + 1] - centres[n];
        const toLeft = 1 / (width * left);
        const toRight = 1 / (width * right);
        const across = 1 / (left + right);
        for (let at = base + n * stride, end = at + stride; at < end; at++) {
          const lower = second[at] * toLeft - first[at] * across;
          const upper = second[at] * toRight + first[at] * across;
          // Where first derivatives dominate, added diffusion keeps both weights positive.
          const lift = Math.max(
            0,
            isFirst && !periodic ? 0 : LEAST_WEIGHT * second[at] * toLeft - lower,
            isLast && !periodic ? 0 : LEAST_WEIGHT * second[at] * toRight - upper,
          );
          below[at] = lower + lift;
          above[at] = upper + lift;
          diagonal[at] -= lower + upper + 2 * lift;
        }
        if (isFirst)
          this.fold(below, this.closures[axis][0], width, base, stride, (count - 1) * stride);
        if (isLast)
          this.fold(above, this.closures[axis][1], width, base + n * stride, stride, -n * stride);
      }
    }
  }

  /** Moves the weights that reach beyond a face, for `count` points from `start`. */
  private fold(
    weights: Float64Array,
    closure: Closure,
    width: number,
    start: number,
    count: number,
    wrap: number,
  ): void {
    for (let at = start; at < start + count; at++) {
      if (closure === 'periodic') {
        this.links.push([at, at + wrap, weights[at]]);
      } else {
        const mean = (Math.abs(closure.value) * width) / 2;
        const slope = Math.abs(closure.slope);
        this.weights[0][at] += (weights[at] * (slope - mean)) / (slope + mean);
      }
      weights[at] = 0;
    }
  }
}
