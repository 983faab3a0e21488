/**
 * Polynomials along the radius. A ray holds the inner face, the Gauss-Legendre nodes, and the outer
 * face. Equations hold at the nodes alone, so they may be singular on a face.
 */
import { doubles, gaussLegendre, Matrix } from '@lapse/numerics';
import { Lagrange } from '../basis/lagrange.js';

/** In a shell they are polynomials in log r; in a ball, even or odd ones in r. */
export class Ray {
  readonly isBall: boolean;
  readonly length: number;
  readonly radii: readonly number[];
  /** For ∫ dr; zero on the faces. */
  readonly weights: readonly number[];
  /** On [−1, 1], with both ends. In a ball they run along a whole diameter. */
  private readonly places: readonly number[];
  private readonly whole: Lagrange<number>;
  private readonly inside: Lagrange<number>;
  private readonly span: number;
  private readonly made = new Map<number, Matrix>();
  private readonly ends = new Map<number, Float64Array>();

  constructor(
    readonly inner: number,
    readonly outer: number,
    points: number,
  ) {
    this.isBall = inner === 0;
    this.length = points + 2;
    this.span = Math.log(outer / inner) / 2;
    const { nodes, weights } = gaussLegendre(this.isBall ? 2 * points : points);
    this.places = [-1, ...nodes, 1];
    this.whole = new Lagrange(doubles, this.places);
    this.inside = new Lagrange(doubles, [...nodes]);
    const own = [...nodes].slice(-points);
    this.radii = [inner, ...own.map((place) => this.radiusAt(place)), outer];
    const lengths = [...weights].slice(-points).map((each, i) => each * this.stretchAt(own[i]));
    this.weights = [0, ...lengths, 0];
  }

  /** The first or second derivative. `parity` is the sign of the function across a centre. */
  derivative(order: number, parity: number): Matrix {
    const key = this.isBall ? order * parity : order;
    const matrix =
      this.made.get(key) ??
      (order > 1
        ? this.derivative(1, -parity).times(this.derivative(1, parity))
        : this.slopes(parity));
    this.made.set(key, matrix);
    return matrix;
  }

  /** The weights that give the value at a radius. */
  interpolation(radius: number, parity: number): Float64Array {
    const place = this.isBall ? radius / this.outer : 1 + Math.log(radius / this.outer) / this.span;
    return this.folded(this.whole.valueAt(place), parity);
  }

  /** The weights that give the value on the inner (0) or outer (1) face from the nodes alone. */
  extrapolation(side: number, parity: number): Float64Array {
    const key = (side + 1) * parity;
    const weights =
      this.ends.get(key) ??
      this.folded([0, ...this.inside.valueAt(side || (this.isBall ? 0 : -1)), 0], parity);
    this.ends.set(key, weights);
    return weights;
  }

  /** The value on a face that the nodes of the ray from `start` on imply. */
  limit(values: ArrayLike<number>, start: number, side: number, parity: number): number {
    const weights = this.extrapolation(side, parity);
    let total = 0;
    for (let i = 1; i < weights.length - 1; i++) total += weights[i] * values[start + i];
    return total;
  }

  private radiusAt(place: number): number {
    return this.outer * (this.isBall ? place : Math.exp(this.span * (place - 1)));
  }

  private stretchAt(place: number): number {
    return this.isBall ? this.outer : this.span * this.radiusAt(place);
  }

  /** A centre is no node, and its row is zero. */
  private slopes(parity: number): Matrix {
    const first = this.places.length - this.length;
    return Matrix.of(
      this.radii.map((radius, i) =>
        this.folded(this.whole.slopeAt(first + i), parity).map((weight) =>
          radius > 0 ? weight / this.stretchAt(this.places[first + i]) : 0,
        ),
      ),
    );
  }

  private folded(weights: readonly number[], parity: number): Float64Array {
    if (!this.isBall) return Float64Array.from(weights);
    const half = weights.length / 2;
    return Float64Array.from(this.radii, (_, i) =>
      i > 0 ? weights[half + i - 1] + parity * weights[half - i] : 0,
    );
  }
}
