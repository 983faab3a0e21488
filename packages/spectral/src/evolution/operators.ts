/** The derivatives of an open grid. */
import type { Call } from '@lapse/kernels';
import type { DoubleDouble } from '@lapse/numerics';
import { Line } from '../basis/line.js';
import type { Layout } from '../layout.js';
import { denseBand, Diagonals, type Vectors } from './diagonals.js';
import type { Buffer, Machine } from './machine.js';

export class Operators {
  readonly line: Line<DoubleDouble>;
  private readonly radial: Diagonals;
  /** The first and the second derivative, each for even and for odd fields; made when first needed. */
  private readonly angular: Diagonals[] = [];
  private readonly workspaces: Buffer[];

  constructor(
    readonly machine: Machine,
    private readonly layout: Layout,
  ) {
    const { ys } = layout;
    const { points: size, order } = layout.line;
    this.line = new Line(machine.numbers, layout.line);
    const isBanded = order !== undefined && 2 * order < size;
    const band = isBanded
      ? { size, lowest: -order, count: 2 * order + 1, spacing: 1 }
      : denseBand(size);
    this.radial = new Diagonals(machine, band);
    this.line.derivative().forEach(({ first, weights }, i) =>
      weights.forEach((weight, at) => {
        if (weight.high !== 0) this.radial.set(i, first + at, weight);
      }),
    );
    this.workspaces = [this.radial.workspace(ys.length)];
  }

  /** Higher derivatives repeat it, which is as stable as a first-order reduction would be. */
  alongX(from: Vectors, to: Vectors): Call[] {
    return this.radial.apply(this.layout.ys.length, from, to, this.workspaces[0]);
  }

  alongY(times: number, odd: boolean, from: Vectors, to: Vectors): Call[] {
    const matrix = (this.angular[2 * (times - 1) + Number(odd)] ??= this.angularMatrix(times, odd));
    return matrix.apply(1, from, to, (this.workspaces[1] ??= matrix.workspace(1)));
  }

  private angularMatrix(times: number, odd: boolean): Diagonals {
    const { sphere, points, xs, ys } = this.layout;
    const size = xs.length;
    const band = { size: points, lowest: 0, count: ys.length, spacing: size };
    const matrix = new Diagonals(this.machine, band);
    sphere?.derivative(this.machine.numbers, times, odd).forEach((row, j) =>
      row.forEach((weight, k) => {
        for (let i = 0; i < size; i++) matrix.set(j * size + i, k * size + i, weight);
      }),
    );
    return matrix;
  }
}
