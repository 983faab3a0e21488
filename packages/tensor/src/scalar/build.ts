/** Constructors of scalar expressions. Each folds constants and collects like terms. */
import { implementations } from './functions.js';
import {
  compareExprs,
  intern,
  type DerivativeOrders,
  type Expr,
  type FunctionName,
} from './node.js';

export type Operand = Expr | number;

export const constant = (value: number): Expr => intern({ op: 'constant', value: value + 0 });
export const symbol = (name: string): Expr => intern({ op: 'symbol', name });

/** One component of a field, or a partial derivative of it. */
export const field = (name: string, derivative: DerivativeOrders = [0, 0, 0, 0]): Expr =>
  intern({ op: 'field', name, derivative });

/** An entry of an array; what discretisation turns fields into. */
export const element = (name: string, index: readonly number[]): Expr =>
  intern({ op: 'element', name, index });

export const ZERO = constant(0);
export const ONE = constant(1);

/** Axis numbers are positions in this list, so the spatial axes are the same in 3D and 4D. */
export const AXIS_NAMES = ['x', 'y', 'z', 't'] as const;
export const TIME_AXIS = 3;
export const coordinates: readonly Expr[] = AXIS_NAMES.map(symbol);

export const toExpr = (operand: Operand): Expr =>
  typeof operand === 'number' ? constant(operand) : operand;

/** Splits a leading number off: `3 x` gives `[3, x]`. */
export function splitCoefficient(expr: Expr): [number, Expr] {
  if (expr.op === 'constant') return [expr.value, ONE];
  if (expr.op === 'sum' && expr.args.length === 1 && expr.offset === 0) {
    return [expr.weights[0], expr.args[0]];
  }
  return [1, expr];
}

/** Adds two coefficients; a remainder below their rounding error is an exact cancellation. */
function addCoefficients(a: number, b: number): number {
  const total = a + b;
  return Math.abs(total) < 2 * Number.EPSILON * Math.abs(a) ? 0 : total;
}

/** Σ weight × term. Nested sums stay nested, since they are often shared. */
export function linear(terms: Iterable<readonly [weight: number, term: Operand]>): Expr {
  const collected = new Map<Expr, number>();
  for (const [weight, term] of terms) {
    if (weight === 0) continue;
    const [coefficient, rest] = splitCoefficient(toExpr(term));
    collected.set(rest, addCoefficients(collected.get(rest) ?? 0, weight * coefficient));
  }
  const offset = collected.get(ONE) ?? 0;
  collected.delete(ONE);
  const kept = [...collected].filter(([, weight]) => weight !== 0);
  if (kept.length === 0) return constant(offset);
  if (kept.length === 1 && kept[0][1] === 1 && offset === 0) return kept[0][0];
  kept.sort(([a], [b]) => compareExprs(a, b));
  return intern(
    { op: 'sum', weights: kept.map(([, weight]) => weight), offset },
    kept.map(([term]) => term),
  );
}

export const sum = (terms: readonly Operand[]): Expr => linear(terms.map((term) => [1, term]));
export const add = (...terms: Operand[]): Expr => sum(terms);
export const subtract = (a: Operand, b: Operand): Expr => add(a, negate(b));
export const negate = (a: Operand): Expr => linear([[-1, a]]);

const isReciprocalOf = (a: Expr, b: Expr): boolean =>
  a.op === 'call' && a.name === 'reciprocal' && a.args[0] === b;

function multiplyPair(left: Expr, right: Expr): Expr {
  const [leftCoefficient, a] = splitCoefficient(left);
  const [rightCoefficient, b] = splitCoefficient(right);
  if (leftCoefficient === 0 || rightCoefficient === 0) return ZERO;
  let product: Expr;
  if (a === ONE || b === ONE) product = a === ONE ? b : a;
  else if (isReciprocalOf(a, b) || isReciprocalOf(b, a)) product = ONE;
  else product = intern({ op: 'product' }, compareExprs(a, b) <= 0 ? [a, b] : [b, a]);
  const coefficient = leftCoefficient * rightCoefficient;
  return coefficient === 1 ? product : linear([[coefficient, product]]);
}

export const multiply = (...factors: Operand[]): Expr =>
  factors.length === 0 ? ONE : factors.map(toExpr).reduce(multiplyPair);

export function divide(numerator: Operand, denominator: Operand): Expr {
  const [top, bottom] = [toExpr(numerator), toExpr(denominator)];
  // One rounding, so that 3/10 is the number 0.3.
  if (top.op === 'constant' && bottom.op === 'constant') return constant(top.value / bottom.value);
  return multiply(top, reciprocal(bottom));
}

function reciprocal(expr: Expr): Expr {
  const [coefficient, rest] = splitCoefficient(expr);
  if (rest === ONE) return constant(1 / coefficient);
  const undone = rest.op === 'call' && rest.name === 'reciprocal';
  const inverse = undone ? rest.args[0] : intern({ op: 'call', name: 'reciprocal' }, [rest]);
  return multiply(1 / coefficient, inverse);
}

const LARGEST_UNROLLED_POWER = 64;

/** Whole and half-integer powers become products and square roots, which vectorise. */
export function power(baseOperand: Operand, exponentOperand: Operand): Expr {
  const [base, exponent] = [toExpr(baseOperand), toExpr(exponentOperand)];
  if (exponent.op !== 'constant') return intern({ op: 'call', name: 'pow' }, [base, exponent]);
  const n = exponent.value;
  if (base.op === 'constant') return constant(base.value ** n);
  if (!Number.isInteger(2 * n) || Math.abs(n) > LARGEST_UNROLLED_POWER) {
    return intern({ op: 'call', name: 'pow' }, [base, exponent]);
  }
  if (!Number.isInteger(n)) return power(call('sqrt', base), 2 * n);
  if (n < 0) return power(reciprocal(base), -n);
  if (n === 0) return ONE;
  if (n % 2 === 1) return multiply(power(base, n - 1), base);
  const half = power(base, n / 2);
  return multiply(half, half);
}

const isGradient = (expr: Expr): boolean =>
  expr.op === 'field' &&
  expr.derivative[TIME_AXIS] === 0 &&
  expr.derivative[0] + expr.derivative[1] + expr.derivative[2] === 1;

/**
 * `velocity × gradient`, marked so that a grid may lean its stencil into the wind. Only a first
 * derivative of a field can be upwinded; anything else is an ordinary product.
 */
export function advect(velocity: Expr, gradient: Expr): Expr {
  const [coefficient, rest] = splitCoefficient(gradient);
  if (velocity === ZERO) return ZERO;
  if (isGradient(rest)) {
    return multiply(coefficient, intern({ op: 'call', name: 'advect' }, [velocity, rest]));
  }
  return multiply(velocity, gradient);
}

export function call(name: FunctionName, ...operands: Operand[]): Expr {
  const args = operands.map(toExpr);
  const [first, second] = args;
  if (name === 'reciprocal') return reciprocal(first);
  if (name === 'pow') return power(first, second);
  if (name === 'advect') return advect(first, second);
  if (name === 'less') {
    if (args[2] === args[3]) return args[2];
    if (first.op === 'constant' && second.op === 'constant') {
      return first.value < second.value ? args[2] : args[3];
    }
  }
  const values = args.flatMap((arg) => (arg.op === 'constant' ? [arg.value] : []));
  if (values.length === args.length) return constant(implementations[name](...values));
  return intern({ op: 'call', name }, args);
}
