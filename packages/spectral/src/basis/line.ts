/** Points along x that include both ends, with derivatives, interpolation and quadrature. */
import { span } from '@lapse/kernels';
import { doubles, findRoot, gaussLegendre, type Arithmetic } from '@lapse/numerics';
import { Lagrange } from './lagrange.js';
import { closureOf, type Closure } from './summation-by-parts.js';

export interface LineShape {
  readonly lower: number;
  readonly upper: number;
  readonly points: number;
  /** How many times closer the points are at the upper end than they would be. */
  readonly crowding: number;
  /** Of differences on evenly spaced points; without it, the points are Chebyshev's. */
  readonly order?: number;
  /** What the differences do near the ends. */
  readonly closure?: 'one-sided' | 'summation-by-parts';
}

/** Weights for the points from `first` on. */
export interface Stencil<T> {
  readonly first: number;
  readonly weights: readonly T[];
}

/**
 * A reference coordinate σ runs from 1 at the lower end to 0 at the upper. Crowding takes it to
 * s = (exp κσ − 1) / (exp κ − 1), and the distance from the upper end is s / (s + turn (1 − s)) of
 * the length. A complex `turn` bends the line into an arc.
 */
export class Line<T> {
  readonly nodes: readonly T[];
  /** The derivatives of x along the places. */
  private readonly slopes: readonly T[];
  /** Where the polynomials have their nodes; they ascend from 0. */
  private readonly places: readonly number[];
  private readonly extent: number;
  private readonly kappa: number;
  private readonly closure?: Closure;
  private readonly polynomials = new Map<number, Lagrange<T>>();

  constructor(
    private readonly numbers: Arithmetic<T>,
    readonly shape: LineShape,
    turn: T = numbers.of(1),
  ) {
    const { of, add, subtract, multiply, divide, apply } = numbers;
    const { lower, upper, points, order, crowding } = shape;
    this.places = span(0, points - 1).map((i) =>
      order ? i : Math.sin((Math.PI * i) / (2 * (points - 1))) ** 2,
    );
    this.extent = this.places[points - 1];
    if (order && shape.closure === 'summation-by-parts') this.closure = closureOf(order);
    this.kappa = crowding < 1.001 ? 0 : findRoot((k) => Math.expm1(k) / k - crowding, 1e-3, 50);
    const [one, kappa, length] = [of(1), of(this.kappa), subtract(of(upper), of(lower))];
    const range = subtract(apply('exp', kappa), one);
    const crowd = (sigma: T): T[] => {
      if (!this.kappa) return [sigma, one];
      const growth = apply('exp', multiply(kappa, sigma));
      return [subtract(growth, one), multiply(kappa, growth)].map((top) => divide(top, range));
    };
    const mapped = this.places.map((place) => {
      const [s, slope] = crowd(subtract(one, divide(of(place), of(this.extent))));
      const bend = add(s, multiply(turn, subtract(one, s)));
      const stretch = divide(
        multiply(turn, slope),
        multiply(multiply(bend, bend), of(this.extent)),
      );
      return [subtract(of(upper), multiply(length, divide(s, bend))), multiply(length, stretch)];
    });
    this.nodes = mapped.map(([x], i) => (i === 0 ? of(lower) : x));
    this.slopes = mapped.map(([, slope]) => slope);
  }

  /** The derivative at each point; near the ends, differences lean inwards. */
  derivative(): Stencil<T>[] {
    return this.slopes.map((slope, i) => {
      const { first, weights } = this.differenceAt(i);
      return { first, weights: weights.map((weight) => this.numbers.divide(weight, slope)) };
    });
  }

  interpolation(x: number): Stencil<T> {
    const { lower, upper, order } = this.shape;
    const { kappa, extent } = this;
    const s = (upper - x) / (upper - lower);
    const place = extent * (1 - (kappa && s < 1 ? Math.log1p(s * Math.expm1(kappa)) / kappa : s));
    const [first, polynomial] = this.around(Math.floor(place) + 0.5, order && order + 2);
    return { first, weights: polynomial.valueAt(place - this.places[first]) };
  }

  /** Integrates the interpolant, cell by cell if it is local. Summation by parts has its own norm. */
  quadrature(): number[] {
    const { points, order } = this.shape;
    const plain = new Line(doubles, this.shape);
    const norm = this.closure?.norm;
    if (norm)
      return plain.slopes.map((slope, i) => slope * (norm[Math.min(i, points - 1 - i)] ?? 1));
    const rule = gaussLegendre(Math.ceil((order ?? points) / 2) + 1, 0, 1);
    const totals = this.places.map(() => 0);
    for (let cell = 0; cell < this.extent; cell++) {
      const [first, polynomial] = plain.around(cell + 0.5, order && order + 2);
      rule.nodes.forEach((node, at) =>
        polynomial
          .valueAt(cell + node - this.places[first])
          .forEach((weight, j) => (totals[first + j] += weight * rule.weights[at])),
      );
    }
    return totals.map((total, i) => total * plain.slopes[i]);
  }

  private differenceAt(i: number): Stencil<T> {
    const { order, points } = this.shape;
    const [lower, upper] = [i, points - 1 - i].map((distance) => this.closure?.rows[distance]);
    if (lower) return { first: 0, weights: lower.map(this.numbers.of) };
    if (upper) {
      const weights = upper.toReversed().map((weight) => this.numbers.of(-weight));
      return { first: points - upper.length, weights };
    }
    const [first, polynomial] = this.around(i, order && order + 1);
    return { first, weights: polynomial.slopeAt(i - first) };
  }

  /** The polynomial on `width` points around a place, by default on all, and its first point. */
  private around(centre: number, width = this.shape.points): [number, Lagrange<T>] {
    const first = Math.max(0, Math.min(centre - (width - 1) / 2, this.shape.points - width));
    const polynomial =
      this.polynomials.get(width) ?? new Lagrange(this.numbers, this.places.slice(0, width));
    this.polynomials.set(width, polynomial);
    return [first, polynomial];
  }
}
