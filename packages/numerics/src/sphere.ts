import { gaussLegendre } from './quadrature.js';

export interface SphereNode {
  readonly theta: number;
  readonly phi: number;
  /** The unit vector. */
  readonly direction: readonly [number, number, number];
  /** The solid angle that the node stands for. */
  readonly weight: number;
}

const SAME_PLACE = 1e-9;

/** Negative, zero or positive as `a` comes before, at or after `b` in dictionary order. */
const compare = (a: readonly number[], b: readonly number[]): number =>
  a.map((entry, axis) => entry - b[axis]).find((gap) => Math.abs(gap) > SAME_PLACE) ?? 0;

/**
 * Gauss-Legendre rings crossed with evenly spaced meridians. It is exact for degrees below
 * 2 `rings` and orders below `meridians`. A single meridian lies at φ = 0.
 *
 * `flips` is a group of changes of sign of x, y and z, such as `[[1, 1, 1], [1, 1, -1]]`, that
 * leave the integrand alone. One node then stands for all its images. Flips of x or y need an
 * even number of meridians.
 */
export function sphereQuadrature(
  rings: number,
  meridians = 2 * rings,
  flips: readonly (readonly number[])[] = [[1, 1, 1]],
): SphereNode[] {
  const { nodes, weights } = gaussLegendre(rings);
  return [...nodes].flatMap((z, ring) =>
    Array.from({ length: meridians }, (_, meridian): SphereNode | [] => {
      const phi = meridians > 1 ? (Math.PI * (2 * meridian + 1)) / meridians : 0;
      const sine = Math.sqrt(1 - z * z);
      const direction = [sine * Math.cos(phi), sine * Math.sin(phi), z] as const;
      const image = (signs: readonly number[]): number[] => direction.map((n, a) => n * signs[a]);
      const order = flips.map((signs) => compare(image(signs), direction));
      if (order.some((gap) => gap > 0)) return [];
      const images = flips.length / order.filter((gap) => gap === 0).length;
      const weight = (images * weights[ring] * 2 * Math.PI) / meridians;
      return { theta: Math.acos(z), phi, direction, weight };
    }).flat(),
  );
}
