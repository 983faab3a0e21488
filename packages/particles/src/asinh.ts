/** The inverse of a grid's stretching. Unlike the library's, it vectorises. */
import { span } from '@lapse/kernels';
import { add, call, constant, divide, multiply, negate, subtract, type Expr } from '@lapse/tensor';

/** Of 2 artanh t, in powers of t². */
const SERIES = span(0, 7).map((n) => constant(2 / (2 * n + 1)));

/** By Estrin's scheme, whose chains of operations are shorter than Horner's. */
function polynomial(coefficients: readonly Expr[], x: Expr): Expr {
  if (coefficients.length === 1) return coefficients[0];
  const pairs = span(0, Math.ceil(coefficients.length / 2) - 1).map((n) =>
    add(coefficients[2 * n], multiply(x, coefficients[2 * n + 1] ?? 0)),
  );
  return polynomial(pairs, multiply(x, x));
}

/** To 1e-11, from 0 to `largest`. */
function logarithm(value: Expr, largest: number): Expr {
  // A bisection comes within a half of it, and the series gives the rest.
  let [guess, power] = [constant(0.5), constant(Math.exp(0.5))];
  for (let step = 2 ** Math.ceil(Math.log2(largest)) / 2; step >= 1; step /= 2) {
    const edge = multiply(Math.exp(step - 0.5), power);
    guess = add(guess, call('less', value, edge, 0, step));
    power = multiply(power, call('less', value, edge, 1, Math.exp(step)));
  }
  const tanh = divide(subtract(value, power), add(value, power));
  return add(guess, multiply(tanh, polynomial(SERIES, multiply(tanh, tanh))));
}

/** To 1e-11 while its size is below `largest`, and no smaller than that beyond. */
export function asinh(value: Expr, largest: number, mayBeNegative: boolean): Expr {
  const root = call('sqrt', add(1, multiply(value, value)));
  if (!mayBeNegative) return logarithm(add(value, root), largest);
  const size = logarithm(add(call('abs', value), root), largest);
  return call('less', value, 0, negate(size), size);
}
