/**
 * Stretched axes. Points are evenly spaced in X, and lie at x = s sinh(X / s): evenly within the
 * length s of the origin, and with a spacing proportional to x far from it. No length is no stretch.
 */
import {
  advect,
  call,
  coordinates,
  divide,
  field,
  linear,
  multiply,
  ONE,
  partial,
  rewriter,
  type Expr,
  type Rewrite,
} from '@lapse/tensor';

/** In kernels, a length that changes during the run is a scalar. */
export type Length = number | Expr;

export const stretched = (even: number, length?: number): number =>
  length ? length * Math.sinh(even / length) : even;

export const unstretched = (x: number, length?: number): number =>
  length ? length * Math.asinh(x / length) : x;

/** sinh or cosh of X / s, through the one exponential that both share. */
function hyperbolic(axis: number, length: Length, sign: number): Expr {
  const growing = call('exp', divide(coordinates[axis], length));
  return linear([
    [0.5, growing],
    [0.5 * sign, divide(1, growing)],
  ]);
}

/** dX/dx, in terms of X. */
export const compression = (axis: number, length?: Length): Expr =>
  length ? divide(1, hyperbolic(axis, length, 1)) : ONE;

/** Rewrites expressions in x so that coordinates and derivatives mean X. */
export function stretching(lengths: readonly (Length | undefined)[]): Rewrite {
  return rewriter((node, rewrite) => {
    const axis = coordinates.indexOf(node);
    const length = lengths[axis];
    if (length) return multiply(length, hyperbolic(axis, length, -1));
    if (node.op === 'call' && node.name === 'advect' && node.args[1].op === 'field') {
      const along = node.args[1].derivative.indexOf(1);
      return advect(
        multiply(rewrite(node.args[0]), compression(along, lengths[along])),
        node.args[1],
      );
    }
    if (node.op !== 'field' || !lengths.some(Boolean)) return undefined;
    let result = field(node.name);
    node.derivative.forEach((order, each) => {
      for (let n = 0; n < order; n++)
        result = multiply(compression(each, lengths[each]), partial(result, each));
    });
    return result;
  });
}
