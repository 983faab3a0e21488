/** Quadrature on spheres, using whatever symmetries the grid has about their centre. */
import { InputError, type Domain, type GridSymmetry, type System } from '@lapse/core';
import { sphereQuadrature, type SphereNode } from '@lapse/numerics';

export type Point = readonly [number, number, number];

export const point = (at: (axis: number) => number): Point => [at(0), at(1), at(2)];

export const pointAt = (centre: Point, radius: number, direction: Point): Point =>
  point((a) => centre[a] + radius * direction[a]);

export const distance = (a: Point, b: Point): number => Math.hypot(...point((n) => a[n] - b[n]));

export type Extent = Pick<Domain, 'contains' | 'finestSpacing' | 'unitStep'>;

/** No surface smaller than this is resolved anywhere. */
export const spacingOf = (domain: Extent): number => domain.finestSpacing ?? domain.unitStep();

export const IDENTITY: readonly Point[] = [[1, 1, 1]];

/** The symmetries of the grid that leave all these points in place. */
export function symmetryAbout(domain: Domain, points: readonly Point[]): GridSymmetry {
  const { rotations = 'none', flips = IDENTITY } = domain.symmetry ?? {};
  const slack = 1e-6 * spacingOf(domain);
  const isOnPlane = [0, 1, 2].map((a) => points.every((at) => Math.abs(at[a]) < slack));
  const kept = flips.filter((signs) => signs.every((sign, a) => sign > 0 || isOnPlane[a]));
  if (rotations === 'none' || !isOnPlane[0] || !isOnPlane[1])
    return { rotations: 'none', flips: kept };
  return { rotations: isOnPlane[2] ? rotations : 'axial', flips: kept };
}

/** Nodes that stand for the whole sphere in the integral of a scalar. */
export function nodesFor({ rotations, flips }: GridSymmetry, rings: number): SphereNode[] {
  if (rotations === 'spherical') return sphereQuadrature(1, 1);
  return sphereQuadrature(rings, rotations === 'axial' ? 1 : 2 * rings, flips);
}

/** Drops what the symmetries cancel from a vector that was summed over `nodesFor` them. */
export function symmetricPart(
  { rotations, flips }: GridSymmetry,
  vector: Point,
  isAxial = false,
): Point {
  return point((a) => {
    if (rotations === 'spherical' || (rotations === 'axial' && a < 2)) return 0;
    const signs = flips.map(([x, y, z]) => [x, y, z][a] * (isAxial ? x * y * z : 1));
    return signs.includes(-1) ? 0 : vector[a];
  });
}

/** Whether a whole sphere lies on the grid; its extremes along the axes are tried too. */
export function holdsSphere(domain: Domain, centre: Point, radius: number): boolean {
  const axes = [0, 1, 2].flatMap((a) => [1, -1].map((end) => point((n) => (n === a ? end : 0))));
  const holds = (direction: Point): boolean => domain.contains(pointAt(centre, radius, direction));
  return axes.every(holds) && sphereQuadrature(4).every(({ direction }) => holds(direction));
}

/** Refuses a system that has no geometry to measure. */
export function requireGeometry({ environment }: System): void {
  if (!environment.lookup('gamma', 2) || !environment.lookup('K', 2))
    throw new InputError(
      'this analysis needs gamma_ij and K_ij, which the system does not provide',
    );
}
