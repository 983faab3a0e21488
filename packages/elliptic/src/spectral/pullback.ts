/** Carries Cartesian expressions to the coordinates of a chart. */
import { foldRotations, reduceFields, transformation, type Symmetry } from '@lapse/grids/internal';
import {
  call,
  coordinates,
  divide,
  field,
  multiply,
  partial,
  rewriter,
  subtract,
  sum,
  type Expr,
  type Field,
  type Rewrite,
} from '@lapse/tensor';
import { InputError } from '@lapse/core';
import { NORMAL } from '../statement.js';
import type { Chart } from './charts.js';

export type Point = readonly [x: number, y: number, z: number];

const AXES = [0, 1, 2];

export class Pullback {
  readonly symmetry: Symmetry;
  /** The components that the symmetry leaves. */
  readonly components: readonly string[];
  /** The flat volume of a unit cell of the chart, with all its images under the symmetry. */
  readonly volume: Expr;
  /** Leaves only `components`. Derivatives are still Cartesian. */
  readonly reduce: Rewrite;
  /** ∂ξᵃ/∂xⁱ, by a and then i. */
  readonly inverse: Expr[][];
  /** The unit vector along the first axis. */
  readonly direction: Expr[];

  constructor(
    readonly chart: Chart,
    readonly fields: readonly Field[],
  ) {
    const { position, rotations } = chart;
    this.symmetry = { translations: [], rotations, reflects: rotations.length > 1 };
    const { components, reduce } = reduceFields(fields, this.symmetry);
    this.components = components.map(({ name }) => name);
    this.reduce = reduce;

    const slope = (i: number, a: number): Expr => partial(position[i % 3], a % 3);
    const cofactor = (i: number, a: number): Expr =>
      subtract(
        multiply(slope(i + 1, a + 1), slope(i + 2, a + 2)),
        multiply(slope(i + 1, a + 2), slope(i + 2, a + 1)),
      );
    const determinant = sum(AXES.map((i) => multiply(slope(i, 0), cofactor(i, 0))));
    this.inverse = AXES.map((a) => AXES.map((i) => divide(cofactor(i, a), determinant)));
    const orbit = [[], [2 * Math.PI, position[0]], [4 * Math.PI, position[0], position[0]]];
    this.volume = multiply(call('abs', determinant), ...orbit[rotations.length]);
    const length = call('sqrt', sum(AXES.map((i) => multiply(slope(i, 0), slope(i, 0)))));
    this.direction = AXES.map((i) => divide(slope(i, 0), length));
  }

  /** `outward` is the direction of the face's normal along the first axis. */
  carry(expr: Expr, outward = 1): Expr {
    const along = (inner: Expr, i: number): Expr =>
      sum(AXES.map((a) => multiply(this.inverse[a][i], partial(inner, a))));
    const rewrite = rewriter((node) => {
      if (NORMAL.includes(node)) return multiply(outward, this.direction[NORMAL.indexOf(node)]);
      if (node.op === 'symbol') return this.chart.position[coordinates.indexOf(node)];
      if (node.op !== 'field') return undefined;
      const directions = AXES.flatMap((i) => Array<number>(node.derivative[i]).fill(i));
      return directions.reduce(along, field(node.name));
    });
    return rewrite(this.reduce(expr));
  }

  /** The place in the chart of any point of space; beyond a face, the first entry exceeds 1 in size. */
  placeOf(point: Point): readonly number[] {
    return this.chart.locate(...foldRotations(this.symmetry, point).folded);
  }

  /** The place in the chart of any point of space, and the expression to evaluate there. */
  atPoint(expr: Expr, point: Point): { place: readonly number[]; carried: Expr } {
    const { folded, matrix } = foldRotations(this.symmetry, point);
    const place = this.chart.locate(...folded);
    if (!(Math.abs(place[0]) <= 1 + 1e-12)) {
      throw new InputError(`(${point.join(', ')}) lies outside the domain of the elliptic solve`);
    }
    return { place, carried: this.carry(transformation(this.fields, matrix, 1)(expr)) };
  }
}
