/** Patches as VTK cells: lines, pixels or voxels between neighbouring points. */
import type { PatchReader } from '@lapse/core';
import { extendedAxes, sizeOf, type Placed } from './patches.js';
import { readPlanes, slabsOf } from './readers.js';

/** VTK's vertex, line, pixel and voxel, by dimension. In each, the corners count in binary. */
const CELL_TYPES = [1, 3, 8, 11];

export interface Cells {
  readonly type: number;
  readonly corners: number;
  /** For each cell, the indices of its corners among the points of the partition. */
  readonly connectivity: Int32Array;
}

/** A part of an unstructured grid. Its arrays come in pieces that are small enough to hold. */
export interface Partition {
  readonly level: number;
  readonly points: number;
  positions(): Iterable<Float64Array>;
  cells(): Iterable<Cells>;
  values(): Iterable<Float64Array[]>;
}

/** For each cell along an axis, the square of its least distance from 0. */
const squaredGaps = (x: Float64Array): Float64Array =>
  x.map((start, n) => Math.max(0, start, -(x[n + 1] ?? start)) ** 2);

/**
 * The cells that begin on some planes of a patch, without those that lie wholly inside a finer patch
 * or beyond a radius.
 */
function cellsOf(
  patch: PatchReader,
  all: readonly PatchReader[],
  radius: number,
  [from, to]: readonly number[],
): Cells {
  const axes = extendedAxes([patch]);
  const size = sizeOf(patch);
  const strides = [1, size[0], size[0] * size[1]];
  const offsets = axes.reduce((known, a) => [...known, ...known.map((n) => n + strides[a])], [0]);
  const [nx, ny, nz] = size.map((points) => Math.max(1, points - 1));
  const covers = all
    .filter(({ level }) => level > patch.level)
    .map((finer) =>
      patch.coordinates.map((x, a) => {
        const ends = finer.coordinates[a];
        const isInside = (n: number): boolean =>
          x.length === 1 || (x[n] >= ends[0] && x[n + 1] <= ends[ends.length - 1]);
        return Array.from(x.keys(), isInside);
      }),
    );
  const [xx, yy, zz] = patch.coordinates.map(squaredGaps);
  const connectivity = new Int32Array(nx * ny * (to - from) * offsets.length);
  let filled = 0;
  for (let k = from; k < Math.min(to, nz); k++) {
    for (let j = 0; j < ny; j++) {
      const overRow = covers.filter(([, y, z]) => y[j] && z[k]);
      for (let i = 0; i < nx; i++) {
        if (overRow.some(([x]) => x[i]) || xx[i] + yy[j] + zz[k] >= radius ** 2) continue;
        const first = i + j * strides[1] + k * strides[2];
        for (const offset of offsets) connectivity[filled++] = first + offset;
      }
    }
  }
  return {
    type: CELL_TYPES[axes.length],
    corners: offsets.length,
    connectivity: connectivity.subarray(0, filled),
  };
}

/** x, y and z of every point on some planes. */
function positionsOf({ coordinates }: Placed, [from, to]: readonly number[]): Float64Array {
  const [xs, ys, zs] = coordinates.with(2, coordinates[2].subarray(from, to));
  const positions = new Float64Array(3 * xs.length * ys.length * zs.length);
  let at = 0;
  for (const z of zs) for (const y of ys) for (const x of xs) positions.set([x, y, z], 3 * at++);
  return positions;
}

/** One of `all` patches. From `radius` on, shells take the place of level 0. */
export const patchPartition = (
  patch: PatchReader,
  all: readonly PatchReader[],
  radius = Infinity,
): Partition => ({
  level: patch.level,
  points: sizeOf(patch).reduce((total, n) => total * n),
  *positions() {
    for (const slab of slabsOf(patch)) yield positionsOf(patch, slab);
  },
  *cells() {
    for (const slab of slabsOf(patch))
      yield cellsOf(patch, all, patch.level === 0 ? radius : Infinity, slab);
  },
  *values() {
    for (const slab of slabsOf(patch)) yield readPlanes(patch, slab);
  },
});
