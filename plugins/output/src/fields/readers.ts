/** Fields are read a part at a time, as a grid on several processes does not fit into one. */
import type { Domain, Patch, PatchReader } from '@lapse/core';
import { SLAB } from '../hdf5.js';
import { sizeOf } from './patches.js';

type Quantities = Parameters<Domain['sampler']>[0];

function readerOf({ level, coordinates, values }: Patch): PatchReader {
  const [nx, ny] = sizeOf({ coordinates });
  return {
    level,
    coordinates,
    read: ([i, j0, k0], [end, j1, k1]) =>
      values.map((all) => {
        const some = new Float64Array((end - i) * (j1 - j0) * (k1 - k0));
        for (let k = k0, at = 0; k < k1; k++) {
          for (let j = j0; j < j1; j++, at += end - i)
            some.set(all.subarray(nx * (j + ny * k) + i, nx * (j + ny * k) + end), at);
        }
        return some;
      }),
  };
}

export function readersOf(domain: Domain, quantities: Quantities): (time: number) => PatchReader[] {
  if (domain.patchReaders) return domain.patchReaders(quantities);
  const sample = domain.sampler(quantities);
  return (time) => sample(time).map(readerOf);
}

/** The values on some planes along z. */
export function readPlanes(patch: PatchReader, [from, to]: readonly number[]): Float64Array[] {
  const [nx, ny] = sizeOf(patch);
  return patch.read([0, 0, from], [nx, ny, to]);
}

export const wholeOf = (patch: PatchReader): Patch => ({
  level: patch.level,
  coordinates: patch.coordinates,
  values: readPlanes(patch, [0, sizeOf(patch)[2]]),
});

/** Ranges of planes along z that are small enough to hold. */
export function slabsOf(patch: PatchReader): [from: number, to: number][] {
  const [nx, ny, nz] = sizeOf(patch);
  const height = Math.ceil(SLAB / 4 / (nx * ny));
  return Array.from({ length: Math.ceil(nz / height) }, (_, n) => [
    n * height,
    Math.min(nz, (n + 1) * height),
  ]);
}
