/**
 * Finds the outermost surface of zero expansion within a trial surface. The surface flows against
 * its expansion by implicit steps, which lengthen into Newton's as the expansion vanishes.
 */
import { addScaled, dot, factorise, Matrix, maxNorm } from '@lapse/numerics';
import { encloses, MONOPOLE, type Basis, type Surface } from './basis.js';
import type { Probe, SurfaceGeometry } from './geometry.js';
import { pointAt, spacingOf, type Extent, type Point } from './spheres.js';

/** The longest step in log R. Short ones step over no thin trapped shell, but cost more. */
const STRIDES = { spherical: 0.02, axial: 0.1, none: 0.25 };
/** These bound the weighted expansion, which has no unit and is 2 on a sphere in flat space. */
const CONVERGED = 1e-9;
const ROUGHNESS_OF_INTERPOLATION = 1e-2;
const WEAK_FIELD = 0.5;
/** A surface whose radii differ by more than this factor is pinching off. */
const PINCHED = 20;
const RADIAL_DIFFERENCE = 1e-4;

const moved = (surface: Surface, step: ArrayLike<number>, part = 1): Surface => ({
  ...surface,
  coefficients: surface.coefficients.map((value, at) => value + part * (step[at] ?? 0)),
});

const inflated = (surface: Surface, growth: number): Surface => moved(surface, [growth / MONOPOLE]);

const valuesOf = (basis: Basis, coefficients: Float64Array): number[] =>
  basis.jets.map(([values]) => dot(values, coefficients));

/** The implicit step, taken short enough that it runs with the flow and stays within the stride. */
function flowStep(basis: Basis, jacobian: Matrix, excess: Float64Array): Float64Array | undefined {
  const stride = STRIDES[basis.symmetry.rotations];
  const uniform = new Float64Array(excess.length).fill(1, 0, 1);
  let drag = maxNorm(valuesOf(basis, excess)) / stride;
  for (let attempt = 0; attempt < 40; attempt++, drag *= 3) {
    const size = excess.length;
    const { solve } = factorise(
      Matrix.from(size, size, (i, j) => jacobian.get(i, j) + (i === j ? drag : 0)),
    );
    const step = solve(excess.map((entry) => -entry));
    // By the maximum principle, the response to a uniform push is positive only if the operator is
    // stable. Without that test the iteration would also settle on inner, unstable surfaces.
    const isStable = Math.min(...valuesOf(basis, solve(uniform))) > 0;
    if (isStable && maxNorm(valuesOf(basis, step)) < 1.5 * stride) return step;
  }
  return undefined;
}

export class Finder {
  private readonly excess: Probe;
  private readonly linearised: Probe;

  constructor(
    private readonly domain: Extent,
    geometry: SurfaceGeometry,
  ) {
    const excess = geometry.term('excess');
    this.excess = geometry.probe([excess]);
    this.linearised = geometry.probe([excess, ...geometry.sensitivities('excess', 'u')]);
  }

  /** Searches from a sphere. While its expansion is large everywhere, it can shrink as a sphere. */
  fromSphere(basis: Basis, centre: Point, radius: number, inside: Point[]): Surface | undefined {
    const stride = STRIDES[basis.symmetry.rotations];
    let sphere = basis.sphere(centre, radius);
    if (!this.isAdmissible(basis, sphere, inside)) return undefined;
    for (;;) {
      const smaller = inflated(sphere, -stride);
      if (!this.isAdmissible(basis, smaller, inside)) break;
      if (!this.excess(basis, smaller).every(([excess]) => excess > WEAK_FIELD)) break;
      sphere = smaller;
    }
    return this.from(basis, sphere, inside);
  }

  /** Nothing is found if the surface collapses, leaves the grid or lets go of a point `inside`. */
  from(basis: Basis, start: Surface, inside: Point[]): Surface | undefined {
    if (!this.isAdmissible(basis, start, inside)) return undefined;
    let [surface, best, reversals] = [start, Infinity, 0];
    let previous: Float64Array = new Float64Array(basis.modes.length);
    for (let left = 60 + 10 / STRIDES[basis.symmetry.rotations]; left > 0; left--) {
      const { excess, jacobian } = this.linearise(basis, surface);
      if (!Number.isFinite(maxNorm(jacobian.data))) return undefined;
      const size = maxNorm(valuesOf(basis, excess));
      if (size < best / 2) [best, reversals] = [size, 0];
      // Interpolated derivatives jump a little between cells, so the steps may straddle the zero.
      const isStraddling = reversals > 2 && size < ROUGHNESS_OF_INTERPOLATION;
      if (size < CONVERGED || isStraddling) return surface;
      const step = flowStep(basis, jacobian, excess);
      if (!step) return undefined;
      const next = [1, 1 / 2]
        .map((part) => moved(surface, step, part))
        .find((trial) => this.isAdmissible(basis, trial, inside));
      if (!next) return undefined;
      if (dot(step, previous) < 0) reversals++;
      [surface, previous] = [next, step];
    }
    return undefined;
  }

  private isAdmissible(basis: Basis, surface: Surface, inside: readonly Point[]): boolean {
    const { domain } = this;
    const radii = valuesOf(basis, surface.coefficients).map(Math.exp);
    const isOnGrid = (radius: number, n: number): boolean =>
      [1, 1 + 2 * RADIAL_DIFFERENCE].every((factor) =>
        domain.contains(pointAt(surface.centre, factor * radius, basis.nodes[n].direction)),
      );
    return (
      Math.min(...radii) > Math.max(spacingOf(domain), Math.max(...radii) / PINCHED) &&
      radii.every(isOnGrid) &&
      inside.every((place) => encloses(surface, place))
    );
  }

  /** The weighted expansion and its derivative, both projected on the basis. */
  private linearise(basis: Basis, surface: Surface): { excess: Float64Array; jacobian: Matrix } {
    const size = basis.modes.length;
    const [excess, jacobian] = [new Float64Array(size), new Matrix(size, size)];
    const rows = basis.modes.map((_, i) => jacobian.row(i));
    const outside = this.excess(basis, inflated(surface, RADIAL_DIFFERENCE));
    this.linearised(basis, surface).forEach(([value, ...sensitivities], n) => {
      const [jets, { weight }] = [basis.jets[n], basis.nodes[n]];
      const response = new Float64Array(size);
      [(outside[n][0] - value) / RADIAL_DIFFERENCE, ...sensitivities].forEach((factor, order) =>
        addScaled(response, weight * factor, jets[order]),
      );
      addScaled(excess, weight * value, jets[0]);
      rows.forEach((row, i) => addScaled(row, jets[0][i], response));
    });
    return { excess, jacobian };
  }
}
