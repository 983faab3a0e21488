/** Limits of expressions that are formally singular, from their Laurent series. */
import type { Arithmetic } from '@lapse/numerics';
import { call, symbol, withRespectTo, type Expr, type FunctionName } from '@lapse/tensor';
import { evaluatorIn } from './evaluate.js';

/** ε^order (terms[0] + terms[1] ε + …), as far as it is known. The first term is not zero. */
interface Series<T> {
  readonly order: number;
  readonly terms: readonly T[];
}

const TERMS = 10;
/** Numbers in equations are doubles, so a remainder this small is a cancellation. */
const CANCELLED = 1e-13;

const constantSeries = <T>({ of, size }: Arithmetic<T>, value: T): Series<T> =>
  size(value) === 0
    ? { order: Infinity, terms: [] }
    : { order: 0, terms: [value, ...Array<T>(TERMS - 1).fill(of(0))] };

const limitOf = <T>({ of }: Arithmetic<T>, { order, terms }: Series<T>): T =>
  order > 0 ? of(0) : order === 0 && terms.length > 0 ? terms[0] : of(NaN);

function seriesOver<T>(numbers: Arithmetic<T>): Arithmetic<Series<T>> {
  type S = Series<T>;
  const zero = numbers.of(0);
  const unknown: S = { order: -Infinity, terms: [] };
  const exactly = (value: T): S => constantSeries(numbers, value);

  const add = (a: S, b: S): S => {
    const end = Math.min(a.order + a.terms.length, b.order + b.terms.length);
    const terms: T[] = [];
    for (let power = Math.min(a.order, b.order); power < end; power++) {
      const [x, y] = [a, b].map((series) => series.terms[power - series.order] ?? zero);
      const total = numbers.add(x, y);
      if (terms.length > 0 || !(numbers.size(total) <= CANCELLED * numbers.size(x)))
        terms.push(total);
    }
    return { order: end - terms.length, terms };
  };
  const multiply = (a: S, b: S): S => ({
    order: a.order + b.order,
    terms: a.terms
      .slice(0, b.terms.length)
      .map((_, n) =>
        a.terms
          .slice(0, n + 1)
          .reduce((sum, term, k) => numbers.add(sum, numbers.multiply(term, b.terms[n - k])), zero),
      ),
  });
  const subtract = (a: S, b: S): S => add(a, multiply(exactly(numbers.of(-1)), b));
  const limit = (series: S): T => limitOf(numbers, series);

  /** The Taylor series of a function of u, with its derivatives taken symbolically. */
  const compose = (f: Expr, u: S): S => {
    if (!(u.order >= 0)) return unknown;
    const derivatives = [f];
    const slope = withRespectTo(symbol('u'));
    while (derivatives.length < TERMS) derivatives.push(slope(derivatives[derivatives.length - 1]));
    const centre = limit(u);
    const offset = subtract(u, exactly(centre));
    return evaluatorIn(
      numbers,
      derivatives,
    )({ u: centre })
      .map(exactly)
      .reduceRight((sum, term, k) =>
        add(
          term,
          multiply(
            multiply(sum, offset),
            exactly(numbers.divide(numbers.of(1), numbers.of(k + 1))),
          ),
        ),
      );
  };
  /** (1 + w)^p obeys a recurrence in its terms (Knuth 1969). */
  const raise = ({ order, terms }: S, exponent: T, first: (leading: T) => T): S => {
    const { of, add: plus, subtract: minus, multiply: times, divide } = numbers;
    const raised = order * numbers.toNumber(exponent);
    if (terms.length === 0 || !Number.isInteger(raised)) return unknown;
    const found = [first(terms[0])];
    for (let n = 1; n < terms.length; n++) {
      const parts = found.map((term, k) =>
        times(minus(times(exponent, of(n - k)), of(k)), times(terms[n - k], term)),
      );
      found.push(divide(parts.reduce(plus), times(of(n), terms[0])));
    }
    return { order: raised, terms: found };
  };

  return {
    epsilon: numbers.epsilon,
    of: (value) => exactly(numbers.of(value)),
    add,
    subtract,
    multiply,
    divide: (a, b) =>
      multiply(
        a,
        raise(b, numbers.of(-1), (leading) => numbers.divide(numbers.of(1), leading)),
      ),
    apply(name, u, v) {
      if (name === 'sqrt')
        return raise(u, numbers.of(0.5), (leading) => numbers.apply(name, leading));
      if (name === 'pow')
        return raise(u, limit(v), (leading) => numbers.apply(name, leading, limit(v)));
      return v ? unknown : compose(call(name as FunctionName, symbol('u')), u);
    },
    toNumber: (series) => numbers.toNumber(limit(series)),
    size: (series) => numbers.size(limit(series)),
    toText: (series) => numbers.toText(limit(series)),
  };
}

/** The limits as x is approached from one side; NaN where there is none. */
export function limitsAt<T>(
  numbers: Arithmetic<T>,
  roots: readonly Expr[],
  { x, y, side }: { x: T; y: T; side: 1 | -1 },
): T[] {
  const series = seriesOver(numbers);
  const near = series.add(constantSeries(numbers, x), { ...series.of(side), order: 1 });
  const expanded = evaluatorIn(series, roots)({ x: near, y: constantSeries(numbers, y) });
  return expanded.map((each) => limitOf(numbers, each));
}
