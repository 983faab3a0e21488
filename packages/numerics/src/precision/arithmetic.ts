/** Numbers of any precision, for the algorithms that must work in all of them. */
import type { Complex } from '../eigen/complex-matrix.js';

export interface Arithmetic<T> {
  /** The relative error of one operation. */
  readonly epsilon: number;
  of(value: number): T;
  add(a: T, b: T): T;
  subtract(a: T, b: T): T;
  multiply(a: T, b: T): T;
  divide(a: T, b: T): T;
  /** An elementary function, by its name in `Math`. */
  apply(name: string, ...args: T[]): T;
  /** The nearest double; of the real part, if the number is complex. */
  toNumber(a: T): number;
  /** The absolute value, to within a factor √2. */
  size(a: T): number;
  /** With all its digits. */
  toText(a: T): string;
}

export const doubles: Arithmetic<number> = {
  epsilon: Number.EPSILON,
  of: (value) => value,
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
  apply: (name, a, b) => Math[name as 'pow'](a, b),
  toNumber: (a) => a,
  size: Math.abs,
  toText: String,
};

/** Off the real axis, the only functions are `sqrt`, `exp`, `log` and `pow`. */
export function complexOver<T>(real: Arithmetic<T>): Arithmetic<Complex<T>> {
  const { of, add, subtract, multiply, divide, apply, size } = real;
  const [zero, two] = [of(0), of(2)];
  const square = ([a, b]: Complex<T>): T => add(multiply(a, a), multiply(b, b));
  const times = ([a, b]: Complex<T>, [c, d]: Complex<T>): Complex<T> => [
    subtract(multiply(a, c), multiply(b, d)),
    add(multiply(a, d), multiply(b, c)),
  ];
  const exp = ([a, b]: Complex<T>): Complex<T> =>
    times([apply('exp', a), zero], [apply('cos', b), apply('sin', b)]);
  const log = (z: Complex<T>): Complex<T> => [
    divide(apply('log', square(z)), two),
    apply('atan2', z[1], z[0]),
  ];
  const sqrt = ([a, b]: Complex<T>): Complex<T> => {
    const large = apply('sqrt', divide(add(apply('sqrt', square([a, b])), apply('abs', a)), two));
    const small = divide(b, multiply(two, large));
    if (real.toNumber(a) >= 0) return [large, small];
    return real.toNumber(b) < 0 ? [subtract(zero, small), subtract(zero, large)] : [small, large];
  };
  return {
    epsilon: real.epsilon,
    of: (value) => [of(value), zero],
    add: ([a, b], [c, d]) => [add(a, c), add(b, d)],
    subtract: ([a, b], [c, d]) => [subtract(a, c), subtract(b, d)],
    multiply: times,
    divide(top, bottom) {
      const [[a, b], norm] = [times(top, [bottom[0], subtract(zero, bottom[1])]), square(bottom)];
      return [divide(a, norm), divide(b, norm)];
    },
    apply(name, ...args) {
      const [z, w] = args;
      if (args.every(([, im]) => size(im) === 0) && !(name === 'sqrt' && real.toNumber(z[0]) < 0))
        return [apply(name, ...args.map(([re]) => re)), zero];
      if (name === 'pow') return exp(times(w, log(z)));
      const known = { sqrt, exp, log }[name];
      if (!known) throw new RangeError(`${name} is not available for complex arguments`);
      return known(z);
    },
    toNumber: ([re]) => real.toNumber(re),
    size: ([re, im]) => size(re) + size(im),
    toText: ([re, im]) =>
      `${real.toText(re)} ${real.toNumber(im) < 0 ? '-' : '+'} ${real.toText(apply('abs', im))}i`,
  };
}
