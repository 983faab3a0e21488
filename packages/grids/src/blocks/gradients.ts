import type { System } from '@lapse/core';
import { POSITION } from '@lapse/kernels';
import {
  add,
  divide,
  field,
  multiply,
  rewriter,
  subtract,
  symbol,
  type Rewrite,
} from '@lapse/tensor';
import type { Scheme } from './scheme.js';

/**
 * For a field u that stands for a radial derivative, ∂x u + 2u / x has growing modes at a centre if
 * it is differenced as written. Like Evans (1984) we difference a product, here in 2 ∂x(x u) / x − ∂x u.
 * The wave equation for φ is then exactly the one-dimensional one for x φ, at any order.
 */
export function stableGradients(scheme: Scheme, { members }: System): Rewrite {
  const names = members.flatMap(({ set }) =>
    (set.gradients ?? []).map((name) => name + (set.suffix ?? '')),
  );
  if (names.length === 0) return (expr) => expr;
  const { differences } = scheme;
  const { valueAt } = differences.options;
  const index = add(POSITION[0], symbol('offset0'));
  return rewriter((node) => {
    if (node.op !== 'field' || !names.includes(node.name)) return undefined;
    if (node !== field(node.name, [1, 0, 0, 0])) return undefined;
    // What differencing x u leaves over from the product rule, in units of the spacing.
    const surplus = differences.along(0, 1, (n) =>
      multiply(n, subtract(valueAt(node.name, [n, 0, 0]), valueAt(node.name, [0, 0, 0]))),
    );
    return add(node, divide(multiply(2, surplus), index));
  });
}
