/** The VTKHDF layouts. Version 1.0 has all that they need, so that VTK 9.1 and later read them. */
import type { PatchReader, ShellReader } from '@lapse/core';
import { arrayWriter, writeArray, type Group } from '../hdf5.js';
import { patchPartition, type Partition } from './cells.js';
import { evenSpacing, extendedAxes, sizeOf } from './patches.js';
import { shellPartition } from './shell-cells.js';

export function vtkGroup(root: Group, type: 'ImageData' | 'UnstructuredGrid', time: number): Group {
  root.create_attribute('time', time, [], '<d');
  const group = root.create_group('VTKHDF');
  group.create_attribute('Version', Int32Array.of(1, 0));
  group.create_attribute('Type', type, [], `A${type.length}`);
  return group;
}

function fillPointData(
  group: Group,
  partitions: readonly Partition[],
  names: readonly string[],
  shape: [number, ...number[]],
): void {
  const data = group.create_group('PointData');
  const writers = names.map((name) => arrayWriter(data, name, shape));
  for (const partition of partitions) {
    for (const piece of partition.values()) piece.forEach((values, at) => writers[at].add(values));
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
  fillPointData(group, [patchPartition(patch, [])], names, [size[2], size[1], size[0]]);
}

function fillCells(group: Group, partitions: readonly Partition[], names: readonly string[]): void {
  const sizes = partitions.map(({ points }) => points);
  const points = sizes.reduce((total, n) => total + n);
  const writers = {
    positions: arrayWriter(group, 'Points', [points, 3]),
    connectivity: arrayWriter(group, 'Connectivity'),
    offsets: arrayWriter(group, 'Offsets'),
    types: arrayWriter(group, 'Types'),
    levels: arrayWriter(group.create_group('CellData'), 'level'),
  };
  const [cells, ids] = [0, 1].map(() => new Int32Array(partitions.length));
  partitions.forEach((partition, at) => {
    writers.offsets.add(Int32Array.of(0));
    for (const positions of partition.positions()) writers.positions.add(positions);
    for (const { type, corners, connectivity } of partition.cells()) {
      const count = connectivity.length / corners;
      writers.connectivity.add(connectivity);
      writers.offsets.add(new Int32Array(count).map((_, cell) => ids[at] + (cell + 1) * corners));
      writers.types.add(new Uint8Array(count).fill(type));
      writers.levels.add(new Int32Array(count).fill(partition.level));
      cells[at] += count;
      ids[at] += connectivity.length;
    }
  });
  for (const writer of Object.values(writers)) writer.close();
  writeArray(group, 'NumberOfPoints', Int32Array.from(sizes));
  writeArray(group, 'NumberOfCells', cells);
  writeArray(group, 'NumberOfConnectivityIds', ids);
  fillPointData(group, partitions, names, [points]);
}

export interface Snapshot {
  readonly time: number;
  readonly patches: readonly PatchReader[];
  readonly shells?: ShellReader;
}

/** One even box is an image; lines, planes, stretched axes, several patches and shells are explicit cells. */
export function fillVtk(
  root: Group,
  { time, patches, shells }: Snapshot,
  names: readonly string[],
): void {
  const isBox = !shells && patches.length === 1 && extendedAxes(patches).length === 3;
  const spacing = isBox ? evenSpacing(patches[0]) : undefined;
  const group = vtkGroup(root, spacing ? 'ImageData' : 'UnstructuredGrid', time);
  if (spacing) return fillImage(group, patches[0], spacing, names);
  const partitions = patches.map((patch) => patchPartition(patch, patches, shells?.radii[0]));
  if (shells) partitions.push(shellPartition(shells, time));
  fillCells(group, partitions, names);
}
