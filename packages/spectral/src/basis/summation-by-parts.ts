/**
 * Differences D = H⁻¹ Q with a diagonal H and Q + Qᵀ = diag(−1, 0, …, 0, 1), so that the sums of a
 * discrete energy estimate telescope as integrals do (Strand 1994). Order 2p inside leaves p at the ends.
 */
import { span } from '@lapse/kernels';
import { addScaled, dot, leastSquares, Matrix, norm } from '@lapse/numerics';

/** For unit spacing, at the lower end. */
export interface Closure {
  /** The first entries of H. */
  readonly norm: readonly number[];
  /** The first rows of D. */
  readonly rows: readonly (readonly number[])[];
}

const factorial = (n: number): number => (n > 1 ? n * factorial(n - 1) : 1);

/** The weight of the point at distance k in the centred difference of order 2p. */
const centred = (p: number, k: number): number =>
  k > p ? 0 : ((-1) ** (k + 1) * factorial(p) ** 2) / (k * factorial(p - k) * factorial(p + k));

/**
 * Solves consistent but redundant equations, each given as its coefficients followed by its constant
 * term. The solutions are `particular` plus any combination of `free`.
 */
function solutionsOf(equations: readonly Float64Array[]): {
  particular: Float64Array;
  free: Float64Array[];
} {
  const count = equations[0].length - 1;
  const basis: Float64Array[] = [];
  const extend = (given: Float64Array): void => {
    const row = given.slice();
    const left = row.subarray(0, count);
    for (const known of [...basis, ...basis])
      addScaled(row, -dot(left, known.subarray(0, count)), known);
    const size = norm(left);
    if (size > 1e-8) basis.push(row.map((entry) => entry / size));
  };
  equations.forEach(extend);
  const rank = basis.length;
  const particular = new Float64Array(count);
  for (const row of basis) addScaled(particular, -row[count], row.subarray(0, count));
  for (let at = 0; at < count; at++) extend(new Float64Array(count + 1).fill(1, at, at + 1));
  return { particular, free: basis.slice(rank).map((row) => row.slice(0, count)) };
}

/** The freedom that orders 6 and 8 leave goes into the least truncation error (Diener et al. 2007). */
export function closureOf(order: number): Closure {
  const p = order / 2;
  const [block, columns] = [span(0, order - 1), span(0, order + p - 1)];
  // The unknowns are H, and then Q above its diagonal.
  const count = (order * (order + 1)) / 2;
  const affine = (at: number, value: number): Float64Array =>
    new Float64Array(count + 1).fill(value, at, at + 1);
  const entryOfQ = (i: number, j: number): Float64Array => {
    if (j >= order) return affine(count, centred(p, j - i));
    if (i === j) return affine(count, i === 0 ? -0.5 : 0);
    const [low, high] = [Math.min(i, j), Math.max(i, j)];
    return affine(order + (high * (high - 1)) / 2 + low, Math.sign(j - i));
  };
  /** H times the error at point i, for the kth Taylor term about it. */
  const error = (i: number, k: number): Float64Array => {
    const total = affine(i, k === 1 ? -1 : 0);
    for (const j of columns) addScaled(total, (j - i) ** k / factorial(k), entryOfQ(i, j));
    return total;
  };
  const { particular: unknowns, free } = solutionsOf(
    span(0, p).flatMap((k) => block.map((i) => error(i, k))),
  );
  const valueOf = (form: Float64Array): number =>
    dot(form.subarray(0, count), unknowns) + form[count];
  if (free.length > 0) {
    const errors = [p + 1, p + 2].flatMap((k) =>
      block.map((i) => error(i, k).map((entry) => entry / unknowns[i])),
    );
    const slopes = errors.map((form) => free.map((each) => dot(form.subarray(0, count), each)));
    const amounts = leastSquares(Matrix.of(slopes), errors.map(valueOf));
    free.forEach((each, at) => addScaled(unknowns, -amounts[at], each));
  }
  return {
    norm: block.map((i) => unknowns[i]),
    rows: block.map((i) => columns.map((j) => valueOf(entryOfQ(i, j)) / unknowns[i])),
  };
}
