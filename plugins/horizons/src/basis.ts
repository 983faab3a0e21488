/** Star-shaped surfaces, whose log radius is a sum of real spherical harmonics. */
import type { GridSymmetry } from '@lapse/core';
import { dot, polarHarmonics, type SphereNode } from '@lapse/numerics';
import { distance, nodesFor, type Point } from './spheres.js';

/** Negative m stands for sin |m|φ, and the rest for cos mφ. */
export type Mode = readonly [l: number, m: number];

export interface Surface {
  readonly centre: Point;
  readonly modes: readonly Mode[];
  readonly coefficients: Float64Array;
}

/** The harmonic of degree 0. */
export const MONOPOLE = 1 / Math.sqrt(4 * Math.PI);

/** Each mode's value and its derivatives ∂θ, ∂φ, ∂θθ, ∂θφ and ∂φφ, in that order. */
function jetsAt(modes: readonly Mode[], theta: number, phi: number): Float64Array[] {
  const [lMax] = modes[modes.length - 1];
  const byOrder: Float64Array[][] = [];
  const jets = Array.from({ length: 6 }, () => new Float64Array(modes.length));
  modes.forEach(([l, m], at) => {
    const order = Math.abs(m);
    byOrder[order] ??= [-1, 0, 1].map((spin) => polarHarmonics(spin, lMax, order, theta));
    const [lowered, value, raised] = byOrder[order].map((degrees) => degrees[l]);
    const slope = (Math.sqrt(l * (l + 1)) * (lowered - raised)) / 2;
    const bend = ((m / Math.sin(theta)) ** 2 - l * (l + 1)) * value - slope / Math.tan(theta);
    const [c, s] = [Math.cos, Math.sin].map((f) => (m ? Math.SQRT2 : 1) * f(order * phi));
    const [wave, turn] = m < 0 ? [s, order * c] : [c, -order * s];
    [
      value * wave,
      slope * wave,
      value * turn,
      bend * wave,
      slope * turn,
      -m * m * value * wave,
    ].forEach((entry, n) => (jets[n][at] = entry));
  });
  return jets;
}

function isSymmetric([l, m]: Mode, { rotations, flips }: GridSymmetry): boolean {
  if ((rotations === 'spherical' && l > 0) || (rotations !== 'none' && m !== 0)) return false;
  const powers = [m + Number(m < 0), Number(m < 0), l + m];
  return flips.every((signs) => signs.reduce((all, sign, a) => all * sign ** powers[a], 1) > 0);
}

/** The harmonics that have a symmetry, tabulated at the nodes of a quadrature. */
export class Basis {
  readonly modes: readonly Mode[];
  /** By node, then by derivative, then by mode. */
  readonly jets: readonly Float64Array[][];

  constructor(
    readonly symmetry: GridSymmetry,
    readonly lMax: number,
    // Half as many rings again as degrees keeps the nonlinear terms from aliasing.
    readonly nodes: readonly SphereNode[] = nodesFor(symmetry, 2 * Math.ceil(0.75 * (lMax + 1))),
  ) {
    this.modes = Array.from({ length: (lMax + 1) ** 2 }, (_, at): Mode => {
      const l = Math.floor(Math.sqrt(at));
      return [l, at - l * (l + 1)];
    }).filter((mode) => isSymmetric(mode, symmetry));
    this.jets = nodes.map(({ theta, phi }) => jetsAt(this.modes, theta, phi));
  }

  sphere(centre: Point, radius: number): Surface {
    const coefficients = new Float64Array(this.modes.length).fill(
      Math.log(radius) / MONOPOLE,
      0,
      1,
    );
    return { centre, modes: this.modes, coefficients };
  }

  /** A surface in terms of these modes; it loses any others. */
  adopt({ centre, modes, coefficients }: Surface): Surface {
    const known = new Map(modes.map((mode, at) => [mode.join(), coefficients[at]]));
    const own = Float64Array.from(this.modes, (mode) => known.get(mode.join()) ?? 0);
    return { centre, modes: this.modes, coefficients: own };
  }

  /** At each node, a function's value and its five derivatives. */
  evaluate(coefficients: Float64Array): number[][] {
    return this.jets.map((jets) => jets.map((row) => dot(row, coefficients)));
  }
}

/** The radius of a surface in the direction of a vector. */
export function radiusTowards({ modes, coefficients }: Surface, [x, y, z]: Point): number {
  const [values] = jetsAt(modes, Math.atan2(Math.hypot(x, y), z), Math.atan2(y, x));
  return Math.exp(dot(values, coefficients));
}

export function encloses(surface: Surface, [x, y, z]: Point): boolean {
  const { centre } = surface;
  const radius = radiusTowards(surface, [x - centre[0], y - centre[1], z - centre[2]]);
  return distance([x, y, z], centre) < radius;
}
