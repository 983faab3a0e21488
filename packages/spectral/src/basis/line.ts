/** Points along x that include both ends, with derivatives, interpolation and quadrature. */
import { span } from '@lapse/kernels';
import { doubles, gaussLegendre, type Arithmetic } from '@lapse/numerics';
import { Lagrange } from './lagrange.js';

export interface LineShape {
  readonly lower: number;
  readonly upper: number;
  readonly points: number;
  /** How many times closer the points are at the upper end, and further apart at the lower. */
  readonly crowding: number;
  /** Of differences on evenly spaced points; without it, the points are Chebyshev's. */
  readonly order?: number;
}

/** Weights for the points from `first` on. */
export interface Stencil<T> {
  readonly first: number;
  readonly weights: readonly T[];
}

/**
 * The points are the images of ξ in [0, 1] under the Möbius map
 * (x − lower) / (upper − x) = κ ξ / (1 − ξ). A complex κ bends the line into an arc.
 */
export class Line<T> {
  readonly nodes: readonly T[];
  private readonly places: number[];
  private readonly polynomials = new Map<number, Lagrange<T>>();

  constructor(
    private readonly numbers: Arithmetic<T>,
    readonly shape: LineShape,
    private readonly kappa: T = numbers.of(shape.crowding),
  ) {
    const { of, subtract, multiply, divide } = numbers;
    const { lower, upper, points, order } = shape;
    this.places = span(0, points - 1).map((i) =>
      order ? i : Math.sin((Math.PI * i) / (2 * (points - 1))) ** 2,
    );
    this.nodes = this.places.map((_, i) => {
      const share = divide(subtract(of(1), this.xi(i)), this.denominator(i));
      return i === 0 ? of(lower) : subtract(of(upper), multiply(this.length, share));
    });
  }

  /** The derivative at each point; near the ends, differences lean inwards. */
  derivative(): Stencil<T>[] {
    const { of, multiply, divide } = this.numbers;
    const { order } = this.shape;
    return this.places.map((_, i) => {
      const [first, polynomial] = this.around(i, order && order + 1);
      const scale = divide(of(this.extent), this.stretchAt(i));
      const weights = polynomial.slopeAt(i - first).map((weight) => multiply(scale, weight));
      return { first, weights };
    });
  }

  interpolation(x: number): Stencil<T> {
    const { lower, upper, crowding, order } = this.shape;
    const place = (this.extent * (x - lower)) / (x - lower + crowding * (upper - x));
    const [first, polynomial] = this.around(Math.floor(place) + 0.5, order && order + 2);
    return { first, weights: polynomial.valueAt(place - this.places[first]) };
  }

  /** Integrates the interpolant, cell by cell if it is local. */
  quadrature(): number[] {
    const { points, order } = this.shape;
    const plain = new Line(doubles, this.shape);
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
    return totals.map((total, i) => (total * plain.stretchAt(i)) / this.extent);
  }

  private get extent(): number {
    return this.places[this.places.length - 1];
  }

  private get length(): T {
    const { of, subtract } = this.numbers;
    return subtract(of(this.shape.upper), of(this.shape.lower));
  }

  private xi(i: number): T {
    return this.numbers.divide(this.numbers.of(this.places[i]), this.numbers.of(this.extent));
  }

  private denominator(i: number): T {
    const { of, add, subtract, multiply } = this.numbers;
    return add(subtract(of(1), this.xi(i)), multiply(this.kappa, this.xi(i)));
  }

  /** dx/dξ. */
  private stretchAt(i: number): T {
    const { multiply, divide } = this.numbers;
    const denominator = this.denominator(i);
    return divide(multiply(this.length, this.kappa), multiply(denominator, denominator));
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
