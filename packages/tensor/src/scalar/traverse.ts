import { call, linear, multiply, ONE } from './build.js';
import type { Expr, ExprOf } from './node.js';

/** Every node below the roots once, operands first. It does not descend below a `boundary` node. */
export function nodesOf(roots: readonly Expr[], boundary?: (node: Expr) => boolean): Expr[] {
  const seen = new Set<Expr>();
  const order: Expr[] = [];
  const visit = (node: Expr): void => {
    if (seen.has(node)) return;
    seen.add(node);
    if (!boundary?.(node)) node.args.forEach(visit);
    order.push(node);
  };
  roots.forEach(visit);
  return order;
}

/** The leaves of one kind that the roots depend on. */
export function leavesOf<Op extends 'symbol' | 'field' | 'element'>(
  roots: readonly Expr[],
  op: Op,
): ExprOf<Op>[] {
  return nodesOf(roots).filter((node): node is ExprOf<Op> => node.op === op);
}

/** Makes a function on nodes compute each node once. */
export function memoised<Value>(compute: (node: Expr) => Value): (node: Expr) => Value {
  const known = new Map<Expr, Value>();
  return (node) => {
    if (!known.has(node)) known.set(node, compute(node));
    return known.get(node) as Value;
  };
}

function withArguments(node: Expr, args: readonly Expr[]): Expr {
  if (args.every((arg, at) => arg === node.args[at])) return node;
  if (node.op === 'call') return call(node.name, ...args);
  if (node.op !== 'sum') return multiply(...args);
  return linear([[node.offset, ONE], ...args.map((arg, at) => [node.weights[at], arg] as const)]);
}

export type Rewrite = (expr: Expr) => Expr;

/** A function that replaces, from the top down, each node for which `rule` returns something. */
export function rewriter(rule: (node: Expr, rewrite: Rewrite) => Expr | undefined): Rewrite {
  const rewrite: Rewrite = memoised(
    (node) => rule(node, rewrite) ?? withArguments(node, node.args.map(rewrite)),
  );
  return rewrite;
}
