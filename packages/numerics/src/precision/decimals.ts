import type { Decimal } from 'decimal.js';
import type { Arithmetic } from './arithmetic.js';

/** Decimal numbers with any number of significant digits. */
export async function decimals(digits: number): Promise<Arithmetic<Decimal>> {
  const Digits = (await import('decimal.js')).Decimal.clone({ precision: digits });
  return {
    epsilon: 10 ** (1 - digits),
    of: (value) => new Digits(value),
    add: (a, b) => a.plus(b),
    subtract: (a, b) => a.minus(b),
    multiply: (a, b) => a.times(b),
    divide: (a, b) => a.dividedBy(b),
    apply: (name, a, b) => Digits[(name === 'log' ? 'ln' : name) as 'pow'](a, b),
    toNumber: (a) => a.toNumber(),
    size: (a) => Math.abs(a.toNumber()),
    toText: (a) => a.toString(),
  };
}
