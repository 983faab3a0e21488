import { ConvergenceError } from './errors.js';

/**
 * A zero of `f` between two points at which its signs differ, to round-off or to `tolerance` in x.
 * The method of Chandrupatla (1997): inverse quadratic interpolation where that is safe, else bisection.
 */
export function findRoot(
  f: (x: number) => number,
  lower: number,
  upper: number,
  tolerance = 0,
): number {
  let [a, b, fa, fb] = [lower, upper, f(lower), f(upper)];
  if (fa === 0) return a;
  if (fb === 0) return b;
  if (Math.sign(fa) * Math.sign(fb) !== -1) {
    throw new ConvergenceError(`no sign change between f(${a}) = ${fa} and f(${b}) = ${fb}`);
  }
  const floor = Math.max(tolerance, 1e-30 * Math.abs(b - a));
  for (let fraction = 0.5; ;) {
    const x = a + fraction * (b - a);
    const fx = f(x);
    if (Number.isNaN(fx)) throw new ConvergenceError(`f(${x}) is not a number in a root search`);
    let [c, fc] = [a, fa];
    if (Math.sign(fx) !== Math.sign(fa)) [c, fc, b, fb] = [b, fb, a, fa];
    [a, fa] = [x, fx];

    const best = Math.abs(fa) < Math.abs(fb) ? a : b;
    const margin = (2 * Number.EPSILON * Math.abs(best) + floor) / Math.abs(b - a);
    if (fx === 0 || margin > 0.5) return best;
    const xi = (a - b) / (c - b);
    const phi = (fa - fb) / (fc - fb);
    const interpolated =
      ((fa / (fb - fa)) * fc) / (fb - fc) +
      (((c - a) / (b - a)) * (fa / (fc - fa)) * fb) / (fc - fb);
    const safe = phi ** 2 < xi && (1 - phi) ** 2 < 1 - xi;
    fraction = Math.min(1 - margin, Math.max(margin, safe ? interpolated : 0.5));
  }
}
