/** The patches as one bundle of rays, whose cells span the seams between them. */
import type { ShellReader } from '@lapse/core';
import type { Triple } from '@lapse/kernels';
import { AXES, cut, forEachPoint, pointsIn, triple, withRange, type Box } from '../blocks/box.js';
import { SLAB_POINTS } from '../blocks/reduction.js';
import type { CubedSphere, ShellPatch } from './sphere.js';

/** Whole rays of one patch. */
export interface Part {
  readonly patch: ShellPatch;
  readonly box: Box;
}

export const forEachRay = ({ box }: Part, visit: (j: number, k: number) => void): void =>
  forEachPoint(withRange(box, 0, 0, 1), (_, j, k) => visit(j, k));

/** All rays, in slabs; or the ring that is nearest to the plane across an axis, on its positive side. */
export function partsOf({ patches, shape }: CubedSphere, across?: number): Part[] {
  return patches.flatMap((patch) => {
    const { axes, box, whole } = patch;
    if (across === undefined)
      return cut(box, 2, pointsIn(box) / SLAB_POINTS).map((slab) => ({ patch, box: slab }));
    const own = axes.indexOf(across);
    if (own === 0) return [];
    const middle = whole.lower[own] + shape[1] / 2;
    return [{ patch, box: withRange(box, own, middle, middle + 1) }];
  });
}

/** The rays that share a corner, anticlockwise about it as seen from outside. */
function inOrder(corner: Triple, rays: readonly number[], places: readonly Triple[]): number[] {
  const normal = AXES.reduce((a, b) => (Math.abs(corner[b]) > Math.abs(corner[a]) ? b : a));
  const [u, v] = [1, 2].map((turn) => (normal + turn) % 3);
  const angleOf = (ray: number): number =>
    Math.atan2(places[ray][v] - corner[v], places[ray][u] - corner[u]) * Math.sign(corner[normal]);
  return rays.toSorted((a, b) => angleOf(a) - angleOf(b));
}

/**
 * The rays pierce the squares of a cube of side 2 × `side`. A cell joins those whose squares share a
 * corner: three at a corner of the cube, and otherwise four. At a mirror some are missing.
 */
function polygonsOf(places: readonly Triple[], side: number, across?: number): number[][] {
  const corners = new Map<string, { corner: Triple; rays: number[] }>();
  places.forEach((place, ray) => {
    const [xs, ys, zs] = place.map((x, a) =>
      a === across || Math.abs(x) === side ? [x] : [x - 1, x + 1],
    );
    for (const corner of xs.flatMap((x) => ys.flatMap((y) => zs.map((z): Triple => [x, y, z])))) {
      const known = corners.get(String(corner)) ?? { corner, rays: [] };
      known.rays.push(ray);
      corners.set(String(corner), known);
    }
  });
  const least = across === undefined ? 3 : 2;
  return [...corners.values()]
    .filter(({ rays }) => rays.length >= least)
    .map(({ corner, rays }) => inOrder(corner, rays, places));
}

export function raysOf(
  sphere: CubedSphere,
  parts: readonly Part[],
  across?: number,
): Omit<ShellReader, 'read'> {
  const [, side] = sphere.shape;
  const radii = sphere.radii();
  const [directions, places]: Triple[][] = [[], []];
  for (const part of parts) {
    const { axes, sign, whole } = part.patch;
    forEachRay(part, (j, k) => {
      const position = sphere.positionOf(part.patch, [0, j, k]);
      const angular = [j - whole.lower[1], k - whole.lower[2]].map((n) => 2 * n + 1 - side);
      directions.push(triple((a) => position[a] / radii[0]));
      places.push(triple((a) => [sign * side, ...angular][axes.indexOf(a)]));
    });
  }
  return { radii, directions, polygons: polygonsOf(places, side, across) };
}
