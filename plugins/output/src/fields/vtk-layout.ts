/** The VTKHDF layouts. Version 1.0 has all that they need, so that VTK 9.1 and later read them. */
import type { PatchReader } from '@lapse/core';
import { arrayWriter, writeArray, type Group } from '../hdf5.js';
import { cellsOf, positionsOf } from './cells.js';
import { evenSpacing, extendedAxes, sizeOf } from './patches.js';
import { readPlanes, slabsOf } from './readers.js';

function fillPointData(
  group: Group,
  patches: readonly PatchReader[],
  names: readonly string[],
  shape: [number, ...number[]],
): void {
  const data = group.create_group('PointData');
  const writers = names.map((name) => arrayWriter(data, name, shape));
  for (const patch of patches) {
    for (const slab of slabsOf(patch))
      readPlanes(patch, slab).forEach((values, at) => writers[at].add(values));
  }
  for (const writer of writers) writer.close();
}

function fillImage(
  group: Group,
  patch: PatchReader,
  spacing: number[],
  names: readonly string[],
): void {
  const size = sizeOf(patch);
  const extent = size.flatMap((points) => [0, points - 1]);
  group.create_attribute('WholeExtent', Int32Array.from(extent));
  group.create_attribute(
    'Origin',
    Float64Array.from(patch.coordinates, (x) => x[0]),
  );
  group.create_attribute('Spacing', Float64Array.from(spacing));
  group.create_attribute('Direction', Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1));
  fillPointData(group, [patch], names, [size[2], size[1], size[0]]);
}

/** Each patch is one partition. */
function fillCells(group: Group, patches: readonly PatchReader[], names: readonly string[]): void {
  const sizes = patches.map((patch) => sizeOf(patch).reduce((total, n) => total * n));
  const points = sizes.reduce((total, n) => total + n);
  const writers = {
    positions: arrayWriter(group, 'Points', [points, 3]),
    connectivity: arrayWriter(group, 'Connectivity'),
    offsets: arrayWriter(group, 'Offsets'),
    types: arrayWriter(group, 'Types'),
    levels: arrayWriter(group.create_group('CellData'), 'level'),
  };
  const [cells, ids] = [0, 1].map(() => new Int32Array(patches.length));
  patches.forEach((patch, at) => {
    writers.offsets.add(Int32Array.of(0));
    for (const slab of slabsOf(patch)) {
      const { type, corners, connectivity } = cellsOf(patch, patches, slab);
      const count = connectivity.length / corners;
      writers.positions.add(positionsOf(patch, slab));
      writers.connectivity.add(connectivity);
      writers.offsets.add(new Int32Array(count).map((_, cell) => ids[at] + (cell + 1) * corners));
      writers.types.add(new Uint8Array(count).fill(type));
      writers.levels.add(new Int32Array(count).fill(patch.level));
      cells[at] += count;
      ids[at] += connectivity.length;
    }
  });
  for (const writer of Object.values(writers)) writer.close();
  writeArray(group, 'NumberOfPoints', Int32Array.from(sizes));
  writeArray(group, 'NumberOfCells', cells);
  writeArray(group, 'NumberOfConnectivityIds', ids);
  fillPointData(group, patches, names, [points]);
}

/** One even box is an image; lines, planes, stretched axes and several patches are explicit cells. */
export function fillVtk(
  root: Group,
  patches: readonly PatchReader[],
  names: readonly string[],
): void {
  const isBox = patches.length === 1 && extendedAxes(patches).length === 3;
  const spacing = isBox ? evenSpacing(patches[0]) : undefined;
  const type = spacing ? 'ImageData' : 'UnstructuredGrid';
  const group = root.create_group('VTKHDF');
  group.create_attribute('Version', Int32Array.of(1, 0));
  group.create_attribute('Type', type, [], `A${type.length}`);
  if (spacing) fillImage(group, patches[0], spacing, names);
  else fillCells(group, patches, names);
}
