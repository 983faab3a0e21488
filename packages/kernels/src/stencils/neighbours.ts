/** Stencils of whole expressions, such as fluxes, which are evaluated at neighbouring points. */
import { add, memoised, rewriter, type Expr, type Rewrite } from '@lapse/tensor';
import { entry, line, POSITION, type Assignment, type Pass } from '../kernel.js';
import { span } from './weights.js';

/** Gives an expression in entries and positions at a distance along the axis. */
export type Neighbour = (expr: Expr, distance: number) => Expr;

const shifted = (axis: number, distance: number): Rewrite =>
  rewriter((node) => {
    if (node === POSITION[axis]) return add(node, distance);
    if (node.op !== 'element') return undefined;
    const [component, ...offset] = node.index;
    return entry(node.name, component, offset.with(axis, offset[axis] + distance));
  });

/**
 * Leaves the value of each stencil in scratch. An expression is evaluated once for each neighbour,
 * in a pass for that neighbour; along x, once for the whole row.
 */
export function neighbourPasses(
  axis: number,
  stencils: readonly ((at: Neighbour) => Expr)[],
  reach: number,
  nextScratch: () => Expr,
): { passes: Pass[]; values: Expr[] } {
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
  const at: Neighbour = (expr, distance) => neighbours[reach + distance].valueOf(expr);
  const kept = stencils.map((stencil): Assignment => [nextScratch(), stencil(at)]);
  return {
    passes: [
      { assignments: row, widened: true },
      ...neighbours.map(({ assignments }) => ({ assignments })),
      { assignments: kept },
    ],
    values: kept.map(([target]) => target),
  };
}
