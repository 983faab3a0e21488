/** Numbers of 32 digits as the sum of two doubles (Dekker 1971). */
import type { Decimal } from 'decimal.js';
import type { Arithmetic } from './arithmetic.js';
import { decimals } from './decimals.js';

export interface DoubleDouble {
  readonly high: number;
  readonly low: number;
}

const SPLITTER = 2 ** 27 + 1;

/** a + b, exactly. */
function exactSum(a: number, b: number): DoubleDouble {
  const high = a + b;
  if (!Number.isFinite(high)) return { high: Number.isFinite(a) ? high : a, low: 0 };
  const part = high - a;
  return { high, low: a - (high - part) + (b - part) };
}

function add(a: DoubleDouble, b: DoubleDouble): DoubleDouble {
  const { high, low } = exactSum(a.high, b.high);
  return exactSum(high, low + (a.low + b.low));
}

const negate = ({ high, low }: DoubleDouble): DoubleDouble => ({ high: -high, low: -low });
const subtract = (a: DoubleDouble, b: DoubleDouble): DoubleDouble => add(a, negate(b));
const of = (high: number): DoubleDouble => ({ high, low: 0 });
const upperHalf = (a: number): number => SPLITTER * a - (SPLITTER * a - a);

function multiply(a: DoubleDouble, b: DoubleDouble): DoubleDouble {
  const product = a.high * b.high;
  const p = upperHalf(a.high);
  const q = upperHalf(b.high);
  const residue =
    p * q - product + p * (b.high - q) + (a.high - p) * q + (a.high - p) * (b.high - q);
  return exactSum(product, residue + (a.high * b.low + a.low * b.high));
}

function divide(a: DoubleDouble, b: DoubleDouble): DoubleDouble {
  const first = a.high / b.high;
  if (first === 0) return of(0);
  return exactSum(first, subtract(a, multiply(of(first), b)).high / b.high);
}

function sqrt(a: DoubleDouble): DoubleDouble {
  const root = of(Math.sqrt(a.high));
  return a.high > 0
    ? exactSum(root.high, subtract(a, multiply(root, root)).high / root.high / 2)
    : root;
}

/** Transcendental functions go through decimals, and are slow. */
export async function doubleDoubles(): Promise<Arithmetic<DoubleDouble>> {
  const wide = await decimals(36);
  const Digits = wide.of(0).constructor as typeof Decimal;
  const exactly = (value: number): Decimal => new Digits(value.toExponential(40));
  const widen = ({ high, low }: DoubleDouble): Decimal => exactly(high).plus(exactly(low));
  return {
    epsilon: Number.EPSILON ** 2,
    of,
    add,
    subtract,
    multiply,
    divide,
    apply(name, ...args) {
      if (name === 'sqrt') return sqrt(args[0]);
      if (name === 'abs') return args[0].high < 0 ? negate(args[0]) : args[0];
      const value = wide.apply(name, ...args.map(widen));
      const high = value.toNumber();
      return exactSum(high, value.minus(exactly(high)).toNumber());
    },
    toNumber: ({ high }) => high,
    size: ({ high }) => Math.abs(high),
    toText: (a) => widen(a).toSignificantDigits(32).toString(),
  };
}
