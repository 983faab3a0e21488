/**
 * Fields of one spin weight s and one azimuthal number m, as values at the Gauss points in y = cos θ.
 * There, a function of y multiplies point by point, and that couples the harmonics.
 * On the points of s = m = 0, a field of any even weight is a polynomial, and one that is `odd` is
 * sin θ times a polynomial. The quadrature then makes ð and −ð′ exact adjoints.
 */
import { span } from '@lapse/kernels';
import { eigenvalues, Matrix, type Arithmetic } from '@lapse/numerics';
import {
  add,
  coordinates,
  divide,
  evaluate,
  linear,
  multiply,
  power,
  subtract,
  ZERO,
  type Expr,
} from '@lapse/tensor';
import { Lagrange } from './lagrange.js';

export interface SphereShape {
  readonly spin: number;
  readonly m: number;
  readonly highest: number;
}

export const lowestDegree = ({ spin, m }: SphereShape): number =>
  Math.max(Math.abs(spin), Math.abs(m));

/** ⟨l| y |l⟩. */
const mean = ({ spin, m }: SphereShape, l: number): number => l && (-m * spin) / (l * (l + 1));

/** ⟨l − 1| y |l⟩. */
const link = ({ spin, m }: SphereShape, l: number): number =>
  l && Math.sqrt(((l * l - m * m) * (l * l - spin * spin)) / (4 * l * l - 1)) / l;

/** Each harmonic is (1 − y)^(a/2) (1 + y)^(b/2) times a polynomial. */
const exponents = ({ spin, m }: SphereShape): number[] => [m + spin, m - spin].map(Math.abs);

/** The harmonics from the lowest degree to the highest, as functions of y with ∫ Y² dy = 1. */
export function harmonics(shape: SphereShape): Expr[] {
  const y = coordinates[1];
  const [a, b] = exponents(shape);
  const square = span(1, a).reduce(
    (total, k) => (total * (b + k)) / k,
    (a + b + 1) / 2 ** (a + b + 1),
  );
  const found = [
    multiply(Math.sqrt(square), power(subtract(1, y), a / 2), power(add(1, y), b / 2)),
  ];
  for (let l = lowestDegree(shape); l < shape.highest; l++) {
    const [last, before] = [found[found.length - 1], found.at(-2) ?? ZERO];
    const raised = linear([
      [1, multiply(subtract(y, mean(shape, l)), last)],
      [-link(shape, l), before],
    ]);
    found.push(divide(raised, link(shape, l + 1)));
  }
  return found;
}

const sine = (y: number): number => Math.sqrt(1 - y * y);

export class Sphere {
  readonly degrees: readonly number[];
  readonly nodes: readonly number[];
  /** For ∫ dy of the product of two fields. */
  readonly weights: readonly number[];
  /** The harmonics at each node. */
  readonly values: readonly (readonly number[])[];

  constructor(readonly shape: SphereShape) {
    const degrees = (this.degrees = span(lowestDegree(shape), shape.highest));
    const cosine = Matrix.from(degrees.length, degrees.length, (i, j) => {
      if (i === j) return mean(shape, degrees[i]);
      return Math.abs(i - j) === 1 ? link(shape, degrees[Math.max(i, j)]) : 0;
    });
    this.nodes = eigenvalues(cosine)
      .map(([node]) => node)
      .sort((a, b) => a - b);
    const functions = harmonics(shape);
    this.values = this.nodes.map((y) => evaluate(functions, { y }));
    this.weights = this.values.map((row) => 1 / row.reduce((sum, value) => sum + value ** 2, 0));
  }

  /** The weights that give the amplitude of one harmonic. */
  projection(l: number): number[] {
    return this.values.map((row, j) => this.weights[j] * row[l - this.degrees[0]]);
  }

  /**
   * On these points an odd field has room for one harmonic beyond the highest, whose image of spin
   * weight 0 vanishes on all of them. This matrix removes it.
   */
  oddTruncation(): number[][] {
    const { weights } = this;
    return weights.map((own, j) =>
      weights.map(
        (other, k) => Number(j === k) - ((-1) ** (j + k) * Math.sqrt(other / own)) / weights.length,
      ),
    );
  }

  interpolation(y: number, odd = false): number[] {
    if (odd)
      return this.interpolation(y).map((weight, j) => (weight * sine(y)) / sine(this.nodes[j]));
    const there = evaluate(harmonics(this.shape), { y });
    return this.values.map(
      (row, j) => this.weights[j] * row.reduce((sum, value, at) => sum + value * there[at], 0),
    );
  }

  /** The matrix of the first or second derivative along y; it is exact for every harmonic. */
  derivative<T>(numbers: Arithmetic<T>, order: number, odd = false): T[][] {
    const { of, add, subtract, multiply, divide } = numbers;
    const polynomial = new Lagrange(numbers, this.nodes);
    const factors = this.values.map(([lowest], j) => of(odd ? sine(this.nodes[j]) : lowest));
    // This differentiates the polynomial alone, and leaves the common factor f as it is.
    const inner = factors.map((own, i) =>
      polynomial.slopeAt(i).map((weight, j) => divide(multiply(own, weight), factors[j])),
    );
    const [a, b] = (odd ? [1, 1] : exponents(this.shape)).map((exponent) => of(exponent / 2));
    return inner.map((row, i) => {
      const [north, south] = [subtract, add].map((move) => move(of(1), of(this.nodes[i])));
      const [fromNorth, fromSouth] = [divide(a, north), divide(b, south)];
      const slope = subtract(fromSouth, fromNorth);
      if (order === 1) return row.with(i, add(row[i], slope));
      const bend = subtract(
        multiply(slope, slope),
        add(divide(fromNorth, north), divide(fromSouth, south)),
      );
      const second = row.map((entry, j) =>
        row.reduce(
          (sum, via, k) => add(sum, multiply(via, inner[k][j])),
          multiply(add(slope, slope), entry),
        ),
      );
      return second.with(i, add(second[i], bend));
    });
  }
}
