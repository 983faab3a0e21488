/** Symbolic differentiation. */
import {
  add,
  advect,
  call,
  coordinates,
  divide,
  field,
  linear,
  multiply,
  negate,
  ONE,
  power,
  subtract,
  sum,
  ZERO,
} from './build.js';
import type { DerivativeOrders, Expr, ExprOf, UnaryFunction } from './node.js';
import { memoised, rewriter, type Rewrite } from './traverse.js';

const square = (x: Expr): Expr => multiply(x, x);

/** f′(x), given x and f(x). */
const slopes: Record<UnaryFunction, (x: Expr, f: Expr) => Expr> = {
  reciprocal: (_, f) => negate(square(f)),
  sqrt: (_, f) => divide(0.5, f),
  abs: (x) => call('less', x, 0, -1, 1),
  exp: (_, f) => f,
  log: (x) => divide(1, x),
  sin: (x) => call('cos', x),
  cos: (x) => negate(call('sin', x)),
  tan: (_, f) => add(1, square(f)),
  asin: (x) => power(subtract(1, square(x)), -0.5),
  acos: (x) => negate(power(subtract(1, square(x)), -0.5)),
  atan: (x) => divide(1, add(1, square(x))),
  sinh: (x) => call('cosh', x),
  cosh: (x) => call('sinh', x),
  tanh: (_, f) => subtract(1, square(f)),
  asinh: (x) => power(add(1, square(x)), -0.5),
  atanh: (x) => divide(1, subtract(1, square(x))),
};

const productRule = ([a, b]: readonly Expr[], d: Rewrite): Expr =>
  add(multiply(d(a), b), multiply(a, d(b)));

function chainRule(node: ExprOf<'call'>, d: Rewrite): Expr {
  const [a, b] = node.args;
  switch (node.name) {
    case 'pow':
      return add(multiply(b, power(a, subtract(b, 1)), d(a)), multiply(node, call('log', a), d(b)));
    case 'atan2':
      return divide(subtract(multiply(b, d(a)), multiply(a, d(b))), add(square(a), square(b)));
    case 'min':
      return call('less', a, b, d(a), d(b));
    case 'max':
      return call('less', a, b, d(b), d(a));
    case 'less':
      return call('less', a, b, d(node.args[2]), d(node.args[3]));
    case 'advect':
      return productRule(node.args, d);
    default:
      return d(a) === ZERO ? ZERO : multiply(slopes[node.name](a, node), d(a));
  }
}

/**
 * Extends a rule for leaves to all expressions by the sum, product and chain rules. Partial
 * derivatives, Jacobians and linearisations differ only in that rule.
 */
export function derivation(ofLeaf: (leaf: Expr) => Expr): Rewrite {
  const isFixed = (node: Expr): boolean => d(node) === ZERO;
  const d: Rewrite = memoised((node) => {
    if (node.args.length > 0 && node.args.every(isFixed)) return ZERO;
    switch (node.op) {
      case 'constant':
        return ZERO;
      case 'sum':
        return linear(node.args.map((term, at) => [node.weights[at], d(term)]));
      case 'product':
        return productRule(node.args, d);
      case 'call':
        return chainRule(node, d);
      default:
        return ofLeaf(node);
    }
  });
  return d;
}

/** The derivative with respect to one leaf, all other leaves held fixed. */
export const withRespectTo = (variable: Expr): Rewrite =>
  derivation((leaf) => (leaf === variable ? ONE : ZERO));

const partials = coordinates.map((coordinate, axis) =>
  derivation((leaf) => {
    if (leaf.op !== 'field') return leaf === coordinate ? ONE : ZERO;
    const [x, y, z, t] = leaf.derivative.map((order, at) => order + (at === axis ? 1 : 0));
    return field(leaf.name, [x, y, z, t]);
  }),
);

/** The partial derivative along x, y, z or t (axis 0 to 3). */
export const partial = (expr: Expr, axis: number): Expr => partials[axis](expr);

export function partialOfOrders(expr: Expr, orders: DerivativeOrders): Expr {
  let result = expr;
  orders.forEach((order, axis) => {
    for (let count = 0; count < order; count++) result = partial(result, axis);
  });
  return result;
}

/** Replaces fields by expressions, and their derivatives by the derivatives of those. */
export const substituteFields = (valueOf: (name: string) => Expr | undefined): Rewrite =>
  rewriter((node) => {
    const value = node.op === 'field' && valueOf(node.name);
    return value ? partialOfOrders(value, node.derivative) : undefined;
  });

/** `vⁱ ∂ᵢ expr`, with every field's gradient marked for upwinding. */
export function advection(velocity: readonly Expr[], expr: Expr): Expr {
  return derivation((leaf) => sum(velocity.map((v, axis) => advect(v, partial(leaf, axis)))))(expr);
}
