/** The points of a spectral shell, and how Cartesian expressions read on them. */
import type { Symmetry } from '@lapse/grids/internal';
import type { Triple } from '@lapse/kernels';
import {
  coordinates,
  field,
  formula,
  multiply,
  partial,
  rewriter,
  sum,
  type Expr,
  type Rewrite,
} from '@lapse/tensor';
import { Directions } from './directions.js';
import { Ray } from './ray.js';

export interface ShellShape {
  readonly inner: number;
  readonly outer: number;
  readonly points: number;
  readonly l_max?: number;
}

/** Afterwards x, y and z stand for r, θ and φ. Components stay Cartesian. */
function toSphericalCoordinates(): Rewrite {
  const [radial, ...angular] = [
    ['sin(y) * cos(z)', 'sin(y) * sin(z)', 'cos(y)'],
    ['cos(y) * cos(z) / x', 'cos(y) * sin(z) / x', '-sin(y) / x'],
    ['-sin(z) / (x * sin(y))', 'cos(z) / (x * sin(y))', '0'],
  ].map((gradient) => gradient.map((text) => formula(text)));
  const along = (inner: Expr, i: number): Expr =>
    sum([radial, ...angular].map((gradient, a) => multiply(gradient[i], partial(inner, a))));
  return rewriter((node) => {
    const axis = coordinates.indexOf(node);
    if (axis >= 0 && axis < 3) return multiply(coordinates[0], radial[axis]);
    if (node.op !== 'field') return undefined;
    const steps = [0, 1, 2].flatMap((i) => Array<number>(node.derivative[i]).fill(i));
    return steps.reduce(along, field(node.name));
  });
}

export class Shell {
  readonly ray: Ray;
  /** In spherical symmetry there are none, and the one ray is the x axis. */
  readonly directions?: Directions;
  readonly symmetry: Symmetry;
  /** The share of the sphere that each ray stands for. */
  readonly shares: readonly number[];
  /** The length of one component, faces included. */
  readonly length: number;
  readonly toChart: Rewrite;

  constructor({ inner, outer, points, l_max }: ShellShape) {
    this.ray = new Ray(inner, outer, points);
    this.directions = l_max ? new Directions(l_max, this.ray.length) : undefined;
    this.symmetry = { translations: [], rotations: l_max ? [] : [1, 2], reflects: !l_max };
    this.shares = this.directions?.shares ?? [1];
    this.length = this.shares.length * this.ray.length;
    this.toChart = l_max ? toSphericalCoordinates() : (expr) => expr;
  }

  /** The radius and the angles of an entry. */
  placeOf(at: number): Triple {
    const { radii, length } = this.ray;
    const { thetas = [0], phis = [0] } = this.directions ?? {};
    const ray = Math.floor(at / length);
    return [radii[at % length], thetas[ray % thetas.length], phis[Math.floor(ray / thetas.length)]];
  }

  positionOf(at: number): Triple {
    const { radii, length } = this.ray;
    const [x, y, z] = this.directions?.units[Math.floor(at / length)] ?? [1, 0, 0];
    return [x * radii[at % length], y * radii[at % length], z * radii[at % length]];
  }

  /** Keeps only the harmonics, which products of fields go beyond. */
  project(values: Float64Array): void {
    this.directions?.analyse(values);
    this.directions?.synthesise(values);
  }
}
