import type { Triple } from '@lapse/kernels';

export const AXES = [0, 1, 2] as const;

export const triple = (valueOf: (axis: number) => number): Triple => [
  valueOf(0),
  valueOf(1),
  valueOf(2),
];

/** The grid points with `lower ≤ index < upper` along each axis. */
export interface Box {
  readonly lower: Triple;
  readonly upper: Triple;
}

export const sizeOf = ({ lower, upper }: Box): Triple =>
  triple((a) => Math.max(0, upper[a] - lower[a]));
export const pointsIn = (box: Box): number => sizeOf(box).reduce((total, n) => total * n);

export const intersect = (first: Box, second: Box): Box => ({
  lower: triple((a) => Math.max(first.lower[a], second.lower[a])),
  upper: triple((a) => Math.min(first.upper[a], second.upper[a])),
});

export const grow = ({ lower, upper }: Box, by: readonly number[]): Box => ({
  lower: triple((a) => lower[a] - by[a]),
  upper: triple((a) => upper[a] + by[a]),
});

/** The same box, but with another range along one axis. */
export const withRange = ({ lower, upper }: Box, axis: number, from: number, to: number): Box => ({
  lower: triple((a) => (a === axis ? from : lower[a])),
  upper: triple((a) => (a === axis ? to : upper[a])),
});

/** Cuts a box along an axis into at most `count` nearly equal parts. */
export function cut(box: Box, axis: number, count: number): Box[] {
  const length = sizeOf(box)[axis];
  const parts = Math.max(1, Math.min(Math.ceil(count), length));
  const edge = (n: number): number => box.lower[axis] + Math.round((n * length) / parts);
  return Array.from({ length: parts }, (_, n) => withRange(box, axis, edge(n), edge(n + 1)));
}

export function forEachPoint(
  { lower, upper }: Box,
  visit: (i: number, j: number, k: number) => void,
): void {
  for (let k = lower[2]; k < upper[2]; k++) {
    for (let j = lower[1]; j < upper[1]; j++) {
      for (let i = lower[0]; i < upper[0]; i++) visit(i, j, k);
    }
  }
}

/** Points in a plane of a tile. Narrow tiles fetch more neighbours than points of their own. */
const TILE_PLANE = 1024;
const LEAST_ROWS = 8;
const JOBS_PER_THREAD = 8;

/** Pieces for threads: whole rows, few enough along y that neighbouring planes stay in cache. */
export function tiles(box: Box, threads: number): Box[] {
  const [nx, ny] = sizeOf(box);
  const columns = cut(box, 1, Math.min(ny / LEAST_ROWS, Math.round((nx * ny) / TILE_PLANE)));
  const layers = threads > 1 ? (JOBS_PER_THREAD * threads) / columns.length : 1;
  return columns.flatMap((column) => cut(column, 2, layers));
}

const POINTS_PER_SLAB = 4 * TILE_PLANE;

/** Parts of a tile, so thin that their boundary layers and images still find them in cache. */
export const slabs = (tile: Box): Box[] => cut(tile, 2, pointsIn(tile) / POINTS_PER_SLAB);
