/** Real spherical harmonics up to one degree, as values on Gauss rings and evenly spaced meridians. */
import { doubles, dot, gaussLegendre, Matrix, polarHarmonics } from '@lapse/numerics';
import { Lagrange } from '../basis/lagrange.js';
import { acrossRuns } from './products.js';

/** Mode k of a Fourier series is 1, cos φ, sin φ, cos 2φ, … */
const orderOf = (mode: number): number => Math.ceil(mode / 2);

const wave = (mode: number, phi: number, order = 0): number =>
  orderOf(mode) ** order *
  Math.cos(orderOf(mode) * phi + (Math.PI / 2) * (order - Number(mode > 0 && mode % 2 === 0)));

/**
 * ∂θ and ∂θθ along a great circle through the poles. The half sum of opposite meridians is a
 * polynomial in cos θ, and their half difference is sin θ times one.
 */
function polarDerivatives(cosines: readonly number[]): Matrix[] {
  const { length } = cosines;
  const polynomial = new Lagrange(doubles, cosines);
  const slope = Matrix.of(cosines.map((_, i) => polynomial.slopeAt(i)));
  const bend = slope.times(slope);
  const sines = cosines.map((each) => Math.sqrt(1 - each * each));
  return [1, 2].map((order) =>
    Matrix.from(2 * length, 2 * length, (row, column) => {
      const [i, j] = [row % length, column % length];
      const [c, s, same] = [cosines[i], sines[i], Number(i === j)];
      const first = -s * slope.get(i, j);
      const even = order === 1 ? first : s * s * bend.get(i, j) - c * slope.get(i, j);
      const odd = (s * even + (order === 1 ? c * same : 2 * c * first - s * same)) / sines[j];
      return (even + (row < length === column < length ? odd : -odd)) / 2;
    }),
  );
}

/** In an array the radius runs fastest, then θ, then φ. As coefficients, the degree replaces θ. */
export class Directions {
  readonly thetas: readonly number[];
  readonly phis: readonly number[];
  /** By direction: the unit vector, and the share of the whole sphere. */
  readonly units: readonly (readonly [number, number, number])[];
  readonly shares: readonly number[];
  private readonly polar: Matrix[];
  private readonly azimuthal: Matrix[];
  /** From values to coefficients, and back. */
  private readonly fourier: Matrix[];
  private readonly legendre: Matrix[][];
  private readonly meridians: Int32Array;
  private readonly rings: Int32Array[];
  private readonly circles: Int32Array[];
  private readonly work: Float64Array;

  constructor(
    private readonly lMax: number,
    private readonly rayLength: number,
  ) {
    const [rings, count] = [lMax + 1, 2 * lMax + 2];
    const { nodes, weights } = gaussLegendre(rings);
    const cosines = [...nodes].reverse();
    const thetas = (this.thetas = cosines.map(Math.acos));
    const phis = (this.phis = Array.from({ length: count }, (_, k) => (2 * Math.PI * k) / count));
    this.units = phis.flatMap((phi) =>
      thetas.map(
        (theta) =>
          [
            Math.sin(theta) * Math.cos(phi),
            Math.sin(theta) * Math.sin(phi),
            Math.cos(theta),
          ] as const,
      ),
    );
    this.shares = phis.flatMap(() => [...weights].map((weight) => weight / (2 * count)));

    const waves = (order: number): Matrix =>
      Matrix.from(count, count, (k, mode) =>
        orderOf(mode) > lMax ? 0 : wave(mode, phis[k], order),
      );
    const analysis = Matrix.from(
      count,
      count,
      (mode, k) => ((mode ? 2 : 1) * wave(mode, phis[k])) / count,
    );
    this.fourier = [analysis, waves(0)];
    this.azimuthal = [1, 2].map((order) => waves(order).times(analysis));
    this.polar = polarDerivatives(cosines);
    this.legendre = phis.map((_, mode) => {
      const values = Matrix.of(
        thetas.map((theta) => polarHarmonics(0, lMax, orderOf(mode), theta)),
      );
      return [
        Matrix.from(rings, rings, (l, j) => 2 * Math.PI * weights[j] * values.get(j, l)),
        values,
      ];
    });

    this.meridians = Int32Array.from(phis, (_, k) => k * rings * rayLength);
    this.rings = phis.map((_, k) => Int32Array.from(thetas, (_, j) => (k * rings + j) * rayLength));
    this.circles = thetas.map((_, k) => Int32Array.of(...this.rings[k], ...this.rings[k + rings]));
    this.work = new Float64Array(count * rings * rayLength);
  }

  alongTheta(order: number, from: Float64Array, to: Float64Array): void {
    for (const circle of this.circles)
      acrossRuns(this.polar[order - 1], circle, this.rayLength, from, to);
  }

  alongPhi(order: number, from: Float64Array, to: Float64Array): void {
    acrossRuns(this.azimuthal[order - 1], this.meridians, this.meridians[1], from, to);
  }

  /** Replaces values by coefficients. */
  analyse(values: Float64Array): void {
    const { work, meridians, rayLength } = this;
    acrossRuns(this.fourier[0], meridians, meridians[1], values, work);
    this.rings.forEach((starts, mode) =>
      acrossRuns(this.legendre[mode][0], starts, rayLength, work, values),
    );
  }

  synthesise(coefficients: Float64Array): void {
    const { work, meridians, rayLength } = this;
    this.rings.forEach((starts, mode) =>
      acrossRuns(this.legendre[mode][1], starts, rayLength, coefficients, work),
    );
    acrossRuns(this.fourier[1], meridians, meridians[1], work, coefficients);
  }

  /** The degree of each ray of coefficients; −1 where there is no harmonic. */
  get degrees(): number[] {
    return this.phis.flatMap((_, mode) => this.thetas.map((_, l) => (l < orderOf(mode) ? -1 : l)));
  }

  /** The weights that give the value towards a unit vector, by the addition theorem. */
  interpolation(unit: readonly number[]): number[] {
    return this.units.map((node, n) => {
      const cosine = dot(node, unit);
      let total = 0;
      for (let l = 0, before = 0, value = 1; l <= this.lMax; l++) {
        total += (2 * l + 1) * value;
        const next = ((2 * l + 1) * cosine * value - l * before) / (l + 1);
        before = value;
        value = next;
      }
      return total * this.shares[n];
    });
  }
}
