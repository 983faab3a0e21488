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
  /** The first and the second derivative. */
  private readonly angular: Diagonals[] = [];
  private readonly workspaces: Buffer[];

  constructor(
    readonly machine: Machine,
    private readonly layout: Layout,
  ) {
    const { sphere, points, ys } = layout;
    const { points: size, order } = layout.line;
    this.line = new Line(machine.numbers, layout.line);
    const isBanded = order !== undefined && 2 * order < size;
    const band = isBanded
      ? { size, lowest: -order, count: 2 * order + 1, spacing: 1 }
      : denseBand(size);
    this.radial = new Diagonals(machine, band);
    this.line
      .derivative()
      .forEach(({ first, weights }, i) =>
        weights.forEach((weight, at) => this.radial.set(i, first + at, weight)),
      );
    this.workspaces = [this.radial.workspace(ys.length)];
    if (!sphere) return;
    this.angular = [1, 2].map((times) => {
      const matrix = new Diagonals(machine, {
        size: points,
        lowest: 0,
        count: ys.length,
        spacing: size,
      });
      sphere.derivative(machine.numbers, times).forEach((row, j) =>
        row.forEach((weight, k) => {
          for (let i = 0; i < size; i++) matrix.set(j * size + i, k * size + i, weight);
        }),
      );
      return matrix;
    });
    this.workspaces.push(this.angular[0].workspace(1));
  }

  /** Higher derivatives repeat it, which is as stable as a first-order reduction would be. */
  alongX(from: Vectors, to: Vectors): Call[] {
    return this.radial.apply(this.layout.ys.length, from, to, this.workspaces[0]);
  }

  alongY(times: number, from: Vectors, to: Vectors): Call[] {
    return this.angular[times - 1].apply(1, from, to, this.workspaces[1]);
  }
}
