import { ConvergenceError } from './errors.js';

/** An integral is the sum of the weights times the integrand at the nodes, which ascend. */
export interface Quadrature {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
}

/** Exact for polynomials of degree below 2 `count`. */
export function gaussLegendre(count: number, lower = -1, upper = 1): Quadrature {
  const [middle, half] = [(lower + upper) / 2, (upper - lower) / 2];
  const nodes = new Float64Array(count);
  const weights = new Float64Array(count);
  for (let i = 0; 2 * i < count; i++) {
    let x = Math.cos((Math.PI * (i + 0.75)) / (count + 0.5));
    let slope = 1;
    // Newton's method doubles the digits of this guess each time.
    for (let iteration = 0; iteration < 6; iteration++) {
      let [previous, value] = [1, x];
      for (let l = 2; l <= count; l++) {
        [previous, value] = [value, ((2 * l - 1) * x * value - (l - 1) * previous) / l];
      }
      slope = (count * (previous - x * value)) / (1 - x * x);
      x -= value / slope;
    }
    nodes[i] = middle - half * x;
    nodes[count - 1 - i] = middle + half * x;
    weights[i] = weights[count - 1 - i] = (2 * half) / ((1 - x * x) * slope ** 2);
  }
  return { nodes, weights };
}

const MAX_INTERVALS = 2000;

/**
 * The integral of `f`, by Gauss rules on intervals that are halved until the error is below
 * `tolerance` times the integral of |f|. `upper` may be infinite; `f` is never taken at either end.
 */
export function integrate(
  f: (x: number) => number,
  lower: number,
  upper: number,
  tolerance = 1e-12,
): number {
  if (upper === Infinity) {
    return integrate((s) => f(lower + s / (1 - s)) / (1 - s) ** 2, 0, 1, tolerance);
  }
  const { nodes, weights } = gaussLegendre(12, 0, 1);
  const rule = (a: number, b: number): number =>
    (b - a) * nodes.reduce((sum, node, i) => sum + weights[i] * f(a + (b - a) * node), 0);
  type Interval = { a: number; b: number; left: number; right: number; error: number };
  const halve = (a: number, b: number, whole: number): Interval => {
    const [left, right] = [rule(a, (a + b) / 2), rule((a + b) / 2, b)];
    return { a, b, left, right, error: Math.abs(left + right - whole) };
  };

  const intervals = [halve(lower, upper, rule(lower, upper))];
  const total = (part: (interval: Interval) => number): number =>
    intervals.reduce((sum, interval) => sum + part(interval), 0);
  for (;;) {
    const error = total((interval) => interval.error);
    const size = total(({ left, right }) => Math.abs(left) + Math.abs(right));
    if (!Number.isFinite(error) || intervals.length > MAX_INTERVALS) {
      throw new ConvergenceError('an integral diverges, or its integrand is too rough', error);
    }
    if (error <= tolerance * size) return total(({ left, right }) => left + right);
    intervals.sort((p, q) => q.error - p.error);
    const { a, b, left, right } = intervals[0];
    intervals.splice(0, 1, halve(a, (a + b) / 2, left), halve((a + b) / 2, b, right));
  }
}
