/** Spectral series at places that form no grid. */
import { foldRotations, transformation } from '@lapse/grids/internal';
import { addScaled, dot } from '@lapse/numerics';
import { coordinates, nodesOf, symbol, type Expr } from '@lapse/tensor';
import { arrayEvaluator } from './array-evaluator.js';
import type { Point, Pullback } from './pullback.js';
import type { Layout } from './sites.js';

/** Gives, for each point, the value of each quantity. */
export type Interpolator = (points: readonly Point[]) => number[][];

/** Sums an array along its slowest axis, four layers at a time. */
function contract(values: Float64Array, weights: Float64Array, sums: Float64Array): Float64Array {
  const { length } = sums.fill(0);
  let layer = 0;
  for (let at = 0; layer + 4 <= weights.length; layer += 4, at += 3 * length) {
    const a = weights[layer];
    const b = weights[layer + 1];
    const c = weights[layer + 2];
    const d = weights[layer + 3];
    for (let i = 0; i < length; i++, at++) {
      const near = a * values[at] + b * values[at + length];
      sums[i] += near + (c * values[at + 2 * length] + d * values[at + 3 * length]);
    }
  }
  for (; layer < weights.length; layer++)
    addScaled(sums, weights[layer], values.subarray(layer * length));
  return sums;
}

export class Scattered {
  private readonly rows = new Map<number, Float64Array[]>();

  constructor(
    private readonly layout: Layout,
    readonly places: readonly (readonly number[])[],
  ) {}

  /** Derivatives of one component, given by their orders along each axis, at each place. */
  derivatives(values: Float64Array, orders: readonly (readonly number[])[]): Float64Array[] {
    const [length, width] = this.layout.shape;
    const [plane, line] = [new Float64Array(length * width), new Float64Array(length)];
    const results = orders.map(() => new Float64Array(this.places.length));
    for (const turns of new Set(orders.map((each) => each[2]))) {
      const wanted = orders.flatMap(([first, second, third], at) =>
        third === turns
          ? [[results[at], this.rowsOf(0, first), this.rowsOf(1, second)] as const]
          : [],
      );
      this.rowsOf(2, turns).forEach((weights, n) => {
        contract(values, weights, plane);
        for (const [result, first, second] of wanted)
          result[n] = dot(first[n], contract(plane, second[n], line));
      });
    }
    return results;
  }

  private rowsOf(axis: number, order: number): Float64Array[] {
    const known = this.rows.get(3 * order + axis);
    if (known) return known;
    const along = this.places.map((each) => each[axis]);
    const matrix = this.layout.bases[axis].derivative(order, along);
    const rows = along.map((_, n) => matrix.row(n));
    this.rows.set(3 * order + axis, rows);
    return rows;
  }
}

export function scatteredEvaluator(
  pullback: Pullback,
  layout: Layout,
  unknowns: Float64Array,
  quantities: readonly Expr[],
): Interpolator {
  const rotation = [0, 1, 2].map((i) => [0, 1, 2].map((j) => symbol(`rotation${i}${j}`)));
  const turn = transformation(pullback.fields, rotation, 1);
  const isSymmetric = pullback.chart.rotations.length > 0;
  const roots = quantities.map((each) => pullback.carry(isSymmetric ? turn(each) : each));
  const leaves = nodesOf(roots).filter((node) => layout.startOf(node) >= 0);

  return (points) => {
    if (points.length === 0) return [];
    const sites = new Scattered(
      layout,
      points.map((point) => pullback.placeOf(point)),
    );
    const matrices = points.map((point) => foldRotations(pullback.symmetry, point).matrix);
    const known = new Map<Expr, Float64Array>();
    rotation.forEach((row, i) => {
      known.set(
        coordinates[i],
        Float64Array.from(sites.places, (place) => place[i]),
      );
      row.forEach((entry, j) =>
        known.set(
          entry,
          Float64Array.from(matrices, (matrix) => matrix[i][j]),
        ),
      );
    });
    layout.components.forEach((name, at) => {
      const own = leaves.flatMap((leaf) => (leaf.op === 'field' && leaf.name === name ? leaf : []));
      sites
        .derivatives(
          layout.valuesOf(at, unknowns),
          own.map(({ derivative }) => derivative),
        )
        .forEach((values, n) => known.set(own[n], values));
    });
    const columns = arrayEvaluator(
      roots,
      points.length,
      known,
    )((leaf) => unknowns[layout.startOf(leaf)]);
    return points.map((_, n) => columns.map((column) => column[n]));
  };
}
