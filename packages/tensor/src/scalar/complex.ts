/** Complex values are polynomials in one more symbol, and are split before any number is computed. */
import { IndexError } from '../language/indexed.js';
import {
  add,
  call,
  divide,
  linear,
  multiply,
  negate,
  ONE,
  subtract,
  symbol,
  ZERO,
} from './build.js';
import type { Expr, ExprOf } from './node.js';
import { memoised } from './traverse.js';

export const IMAGINARY_UNIT = symbol('I');

type Parts = readonly [re: Expr, im: Expr];

export const fromParts = ([re, im]: Parts): Expr => add(re, multiply(IMAGINARY_UNIT, im));

const squaredSize = ([a, b]: Parts): Expr => add(multiply(a, a), multiply(b, b));

function partsOfCall({ name }: ExprOf<'call'>, [[a, b], second]: Parts[]): Parts {
  if (name === 'advect') return times([a, b], second, (v, slope) => call('advect', v, slope));
  if (name === 'abs') return [call('sqrt', squaredSize([a, b])), ZERO];
  if (name === 'exp') return times([call('exp', a), ZERO], [call('cos', b), call('sin', b)]);
  if (name === 'reciprocal') return times([a, negate(b)], [divide(1, squaredSize([a, b])), ZERO]);
  throw new IndexError(`${name} takes only real arguments`);
}

const times = (
  [a, b]: Parts,
  [c, d]: Parts,
  product: (x: Expr, y: Expr) => Expr = multiply,
): Parts => [subtract(product(a, c), product(b, d)), add(product(a, d), product(b, c))];

/** The real and the imaginary part. Every leaf but the imaginary unit is real. */
export const complexParts: (expr: Expr) => Parts = memoised((node): Parts => {
  if (node === IMAGINARY_UNIT) return [ZERO, ONE];
  const args = node.args.map(complexParts);
  if (args.every(([re], at) => re === node.args[at])) return [node, ZERO];
  if (node.op === 'product') return times(args[0], args[1]);
  if (node.op === 'call') {
    const isReal = args.every(([, im]) => im === ZERO);
    return isReal ? [call(node.name, ...args.map(([re]) => re)), ZERO] : partsOfCall(node, args);
  }
  const { weights, offset } = node as ExprOf<'sum'>;
  const part = (which: number, start: number): Expr =>
    linear([[start, ONE], ...args.map((arg, at) => [weights[at], arg[which]] as const)]);
  return [part(0, offset), part(1, 0)];
});
