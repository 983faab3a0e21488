/** Geometry of sampled patches. */
import type { Patch, PatchReader } from '@lapse/core';

type Corner = Parameters<PatchReader['read']>[0];
export type Placed = Pick<Patch, 'coordinates'>;

export const AXES = [0, 1, 2] as const;
export const PLANES = ['xy', 'xz', 'yz'] as const;
export type Plane = (typeof PLANES)[number];

export const sizeOf = ({ coordinates }: Placed): number[] =>
  coordinates.map(({ length }) => length);

/** The axes along which there is more than one point. */
export const extendedAxes = (patches: readonly Placed[]): number[] =>
  AXES.filter((axis) => patches.some((patch) => sizeOf(patch)[axis] > 1));

/** The spacing along each axis, if it is even along all; 1 along an axis of one point. */
export function evenSpacing({ coordinates }: Placed): number[] | undefined {
  const spacing = coordinates.map((x) =>
    x.length > 1 ? (x[x.length - 1] - x[0]) / (x.length - 1) : 1,
  );
  const isEven = coordinates.every((x, a) =>
    x.every((each, n) => Math.abs(each - x[0] - n * spacing[a]) < 1e-6 * spacing[a]),
  );
  return isEven ? spacing : undefined;
}

/** The points of a patch that have these indices along each axis. */
export function pick(patch: Patch, indices: readonly (readonly number[])[]): Patch {
  const [nx, ny] = sizeOf(patch);
  const offsets = indices[2].flatMap((k) =>
    indices[1].flatMap((j) => indices[0].map((i) => i + nx * (j + ny * k))),
  );
  return {
    level: patch.level,
    coordinates: patch.coordinates.map((x, a) => Float64Array.from(indices[a], (n) => x[n])),
    values: patch.values.map((values) => Float64Array.from(offsets, (at) => values[at])),
  };
}

/** On each level, the layer of points that is nearest to 0 along an axis, from the positive side. */
export function centralLayer(patches: readonly PatchReader[], axis: number): PatchReader[] {
  const distance = (x: number): number => Math.abs(x) * (x < 0 ? 1 + 1e-6 : 1);
  const nearest = (patch: Placed): number =>
    patch.coordinates[axis].reduce((least, x) => Math.min(least, distance(x)), Infinity);
  const coarsest = Math.min(...patches.map(({ level }) => level));
  const bestOn = (level: number): number =>
    Math.min(...patches.filter((patch) => patch.level === level).map(nearest));
  return patches.flatMap((patch): PatchReader[] => {
    const own = nearest(patch);
    // A refined patch that lies off the plane is left out.
    if (own > Math.min(bestOn(patch.level), bestOn(coarsest)) * (1 + 1e-9)) return [];
    const layer = patch.coordinates[axis].findIndex((x) => distance(x) === own);
    const moved = (corner: Corner): Corner => [
      corner[0] + (axis === 0 ? layer : 0),
      corner[1] + (axis === 1 ? layer : 0),
      corner[2] + (axis === 2 ? layer : 0),
    ];
    return [
      {
        level: patch.level,
        coordinates: patch.coordinates.map((x, a) => (a === axis ? x.slice(layer, layer + 1) : x)),
        read: (lower, upper) => patch.read(moved(lower), moved(upper)),
      },
    ];
  });
}

export const axisAcross = (plane: Plane): number =>
  [...'xyz'].findIndex((label) => !plane.includes(label));
