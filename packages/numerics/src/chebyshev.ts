import { Matrix } from './matrix.js';
import { dot } from './vectors.js';

/** Polynomials on an interval, held by their values at Chebyshev points. */
export class Chebyshev {
  /** In ascending order. */
  readonly nodes: Float64Array;
  /** The nodes on [−1, 1] are the cosines of these. */
  private readonly angles: Float64Array;
  private readonly barycentric: Float64Array;

  /** `lobatto` points include both ends, and `gauss` points neither. */
  constructor(
    readonly count: number,
    readonly lower = -1,
    readonly upper = 1,
    readonly kind: 'lobatto' | 'gauss' = 'lobatto',
  ) {
    const gauss = kind === 'gauss';
    if (!Number.isInteger(count) || count < (gauss ? 1 : 2)) {
      throw new RangeError(`there is no Chebyshev grid of ${count} points`);
    }
    const fromMiddle = Float64Array.from(
      { length: count },
      (_, i) => (Math.PI * (i - (count - 1) / 2)) / (gauss ? count : count - 1),
    );
    this.angles = fromMiddle.map((angle) => Math.PI / 2 - angle);
    this.nodes = fromMiddle.map(
      (angle) => (lower * (1 - Math.sin(angle)) + upper * (1 + Math.sin(angle))) / 2,
    );
    this.barycentric = fromMiddle.map(
      (angle, i) => (-1) ** i * (gauss ? Math.cos(angle) : this.endFactor(i)),
    );
  }

  /** Takes values at the nodes to the first derivative there. */
  derivative(): Matrix {
    const { count, angles, barycentric } = this;
    const matrix = new Matrix(count, count);
    for (let i = 0; i < count; i++) {
      for (let j = 0; j < count; j++) {
        if (j === i) continue;
        // A product of sines keeps the digits that a difference of nodes would lose.
        const distance =
          (this.upper - this.lower) *
          Math.sin((angles[i] + angles[j]) / 2) *
          Math.sin((angles[j] - angles[i]) / 2);
        const entry = barycentric[j] / barycentric[i] / distance;
        matrix.set(i, j, entry);
        matrix.add(i, i, -entry);
      }
    }
    return matrix;
  }

  /** The weight of each node's value in the value at x. */
  cardinals(x: number): Float64Array {
    const hit = this.nodes.indexOf(x);
    const terms = this.nodes.map((node, i) =>
      hit >= 0 ? Number(i === hit) : this.barycentric[i] / (x - node),
    );
    const sum = terms.reduce((a, b) => a + b);
    return terms.map((term) => term / sum);
  }

  interpolate(values: ArrayLike<number>, x: number): number {
    return dot(this.cardinals(x), values);
  }

  /** Takes values at the nodes to the coefficients of T₀, T₁, … */
  transform(): Matrix {
    const { count, angles } = this;
    const gauss = this.kind === 'gauss';
    return Matrix.from(count, count, (k, i) => {
      const weight = gauss
        ? (k === 0 ? 1 : 2) / count
        : (2 * this.endFactor(i) * this.endFactor(k)) / (count - 1);
      return weight * Math.cos(k * angles[i]);
    });
  }

  /** The weight of each node's value in the integral over the interval. */
  weights(): Float64Array {
    const integrals = this.nodes.map((_, k) =>
      k % 2 === 0 ? (this.upper - this.lower) / (1 - k * k) : 0,
    );
    return this.transform().transpose().apply(integrals);
  }

  private endFactor(i: number): number {
    return i === 0 || i === this.count - 1 ? 0.5 : 1;
  }
}

/** Σ c_k T_k(x) for x in [−1, 1], by Clenshaw's recurrence. */
export function chebyshevSum(coefficients: ArrayLike<number>, x: number): number {
  let next = 0;
  let current = 0;
  for (let k = coefficients.length - 1; k > 0; k--) {
    const value = coefficients[k] + 2 * x * current - next;
    next = current;
    current = value;
  }
  return coefficients[0] + x * current - next;
}
