import { nodesOf, type Expr } from '@lapse/tensor';

/** How often each node is needed, as a root or as an operand. */
export function countUses(roots: readonly Expr[]): Map<Expr, number> {
  const uses = new Map<Expr, number>();
  for (const node of [...roots, ...nodesOf(roots).flatMap(({ args }) => args)]) {
    uses.set(node, (uses.get(node) ?? 0) + 1);
  }
  return uses;
}
