/**
 * Damps the shortest waves along x. Summation by parts bounds their growth only by the terms of lower
 * order, and those that stand still feel these terms for ever. The filter 1 − H⁻¹ Δᵀ B Δ, for the norm H
 * and a difference Δ of high order, never raises the norm and keeps the order of the solution.
 */
import { span, type Call } from '@lapse/kernels';
import { doubles } from '@lapse/numerics';
import { Line, type LineShape } from '../basis/line.js';
import type { Layout } from '../layout.js';
import { Diagonals } from './diagonals.js';
import type { Buffer, Machine } from './machine.js';

/** Row i holds the weights of the points from i − reach to i + reach. */
function filterRows(shape: LineShape, strength: number, reach: number): Float64Array[] {
  const line = new Line(doubles, shape);
  const [xs, norm] = [line.nodes, line.quadrature()];
  const difference = span(1, reach).reduce(
    (row) => [...row, 0].map((weight, at) => (weight - (row[at - 1] ?? 0)) / 2),
    [1],
  );
  const rows = xs.map(() => new Float64Array(2 * reach + 1).fill(1, reach, reach + 1));
  for (let first = 0; first + reach < xs.length; first++) {
    const scale = (strength * (xs[first + reach] - xs[first])) / reach;
    for (const [i, left] of difference.entries())
      for (const [j, right] of difference.entries())
        rows[first + i][reach + j - i] -= (scale * left * right) / norm[first + i];
  }
  return rows;
}

/** Gives the calls that filter the fields of the grid in a state, if the grid has a filter. */
export function filterOf(
  machine: Machine,
  layout: Layout,
): ((state: Buffer) => Call[]) | undefined {
  const { filter, order, points: size } = layout.shape;
  if (!filter || !order) return undefined;
  const reach = order / 2 + 1;
  const matrix = new Diagonals(machine, { size, lowest: -reach, count: 2 * reach + 1, spacing: 1 });
  filterRows(layout.line, filter, reach).forEach((row, i) =>
    row.forEach((weight, at) => {
      if (weight !== 0) matrix.set(i, i + at - reach, machine.numbers.of(weight));
    }),
  );
  const count = layout.length / size;
  const workspace = matrix.workspace(count);
  return (state) => matrix.apply(count, [state, 0], [state, 0], workspace);
}
