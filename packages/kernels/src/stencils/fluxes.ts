/** Differences of fluxes through faces, from expressions evaluated at neighbouring points. */
import { add, memoised, rewriter, subtract, type Expr, type Rewrite } from '@lapse/tensor';
import { entry, line, POSITION, type Assignment, type Pass } from '../kernel.js';
import { span } from './weights.js';

/** Gives an expression in entries and positions at a distance along the axis. */
export type Neighbour = (expr: Expr, distance: number) => Expr;

/** The flux through the face that follows the point at distance 0. */
export type FaceFlux = (at: Neighbour) => Expr;

const shifted = (axis: number, distance: number): Rewrite =>
  rewriter((node) => {
    if (node === POSITION[axis]) return add(node, distance);
    if (node.op !== 'element') return undefined;
    const [component, ...offset] = node.index;
    return entry(node.name, component, offset.with(axis, offset[axis] + distance));
  });

/**
 * For each flux, its value on the face after the point less that on the face before. An expression
 * is evaluated once for each neighbour, in a pass for that neighbour; along x, once for the row.
 */
export function fluxDifferences(
  axis: number,
  fluxes: readonly FaceFlux[],
  reach: number,
  nextScratch: () => Expr,
): { passes: Pass[]; differences: Expr[] } {
  const row: Assignment[] = [];
  const slotInRow = memoised((expr) => row.push([line(row.length), expr]) - 1);
  const neighbours = span(-reach, reach).map((distance) => {
    const assignments: Assignment[] = [];
    const shift = shifted(axis, distance);
    const valueOf = memoised((expr) => {
      if (expr.args.length === 0) return shift(expr);
      if (axis === 0) return line(slotInRow(expr), distance);
      const kept = nextScratch();
      assignments.push([kept, shift(expr)]);
      return kept;
    });
    return { assignments, valueOf };
  });
  const after = (point: number, flux: FaceFlux): Expr =>
    flux((expr, distance) => neighbours[reach + point + distance].valueOf(expr));
  const kept = fluxes.map((flux): Assignment => [
    nextScratch(),
    subtract(after(0, flux), after(-1, flux)),
  ]);
  return {
    passes: [
      { assignments: row, widened: true },
      ...neighbours.map(({ assignments }) => ({ assignments })),
      { assignments: kept },
    ],
    differences: kept.map(([target]) => target),
  };
}
