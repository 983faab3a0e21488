/**
 * The part of a Jacobian in which one component acts on itself, averaged over angles. It is a small
 * matrix for each degree, and in spherical symmetry it is exact.
 */
import { addScaled, factorise, Matrix } from '@lapse/numerics';
import { field, withRespectTo, type Expr } from '@lapse/tensor';
import { alongRuns } from './products.js';
import type { Shell } from './shell.js';

/** A face has a condition, keeps the value that it has, or takes the one that the nodes imply. */
export type FaceRule = Expr | 'held' | 'free';

/** The coefficients of u, ∂r u, ∂rr u and ∂θθ u; the last stands for the Laplacian on the sphere. */
export const coefficientsOf = (residual: Expr, name: string): Expr[] =>
  [
    [0, 0],
    [1, 0],
    [2, 0],
    [0, 2],
  ].map(([r, theta]) => withRespectTo(field(name, [r, theta, 0, 0]))(residual));

export const COEFFICIENTS = 4;

export class MeanOperator {
  /** By degree. */
  private readonly inverses: Matrix[];
  private readonly degrees: readonly number[];
  private readonly work: Float64Array;

  /** `means` holds each coefficient along a ray; on the faces, those of their conditions. */
  constructor(
    private readonly shell: Shell,
    means: Float64Array,
    faces: readonly FaceRule[],
    parity: number,
  ) {
    const { ray } = shell;
    const { length } = ray;
    const radial = new Matrix(length, length);
    for (let i = 0; i < length; i++) {
      const side = [0, length - 1].indexOf(i);
      const rule = faces[side];
      radial.add(i, i, typeof rule === 'string' ? 1 : means[i]);
      if (rule === 'free') addScaled(radial.row(i), -1, ray.extrapolation(side, parity));
      if (typeof rule === 'string') continue;
      for (const order of [1, 2])
        addScaled(radial.row(i), means[order * length + i], ray.derivative(order, parity).row(i));
    }
    this.degrees = shell.directions?.degrees ?? [0];
    const identity = Matrix.identity(length);
    this.inverses = Array.from({ length: Math.max(...this.degrees) + 1 }, (_, l) => {
      const operator = new Matrix(length, length, radial.data.slice());
      for (let i = 0; i < length; i++) operator.add(i, i, -l * (l + 1) * means[3 * length + i]);
      const { solve } = factorise(operator);
      return Matrix.of(ray.radii.map((_, column) => solve(identity.row(column)))).transpose();
    });
    this.work = new Float64Array(length);
  }

  /** Replaces a residual by the change that would about cause it. */
  invert(values: Float64Array): void {
    const { work, inverses } = this;
    const { directions } = this.shell;
    directions?.analyse(values);
    this.degrees.forEach((l, n) => {
      if (l < 0) return;
      alongRuns(inverses[l], values.subarray(n * work.length, (n + 1) * work.length), work);
      values.set(work, n * work.length);
    });
    directions?.synthesise(values);
  }
}
