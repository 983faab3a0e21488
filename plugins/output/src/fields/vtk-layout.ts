/** The VTKHDF layouts. Version 1.0 has all that they need, so that VTK 9.1 and later read them. */
import type { Patch } from '@lapse/core';
import { writeArray, type Group, type Numbers } from '../hdf5.js';
import { cellsOf, positionsOf } from './cells.js';
import { evenSpacing, extendedAxes, sizeOf } from './patches.js';

function joined<Data extends Numbers>(kind: new (length: number) => Data, parts: Data[]): Data {
  if (parts.length === 1) return parts[0];
  const whole = new kind(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

function fillImage(group: Group, patch: Patch, spacing: number[], names: readonly string[]): void {
  const size = sizeOf(patch);
  const extent = size.flatMap((points) => [0, points - 1]);
  group.create_attribute('WholeExtent', Int32Array.from(extent));
  group.create_attribute(
    'Origin',
    Float64Array.from(patch.coordinates, (x) => x[0]),
  );
  group.create_attribute('Spacing', Float64Array.from(spacing));
  group.create_attribute('Direction', Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1));
  const data = group.create_group('PointData');
  names.forEach((name, at) => writeArray(data, name, patch.values[at], size.toReversed()));
}

/** Each patch is one partition. */
function fillCells(group: Group, patches: readonly Patch[], names: readonly string[]): void {
  const parts = patches.map((patch) => {
    const { type, corners, connectivity } = cellsOf(patch, patches);
    const count = connectivity.length / corners;
    const positions = positionsOf(patch);
    return {
      positions,
      types: new Uint8Array(count).fill(type),
      levels: new Int32Array(count).fill(patch.level),
      integers: {
        NumberOfPoints: Int32Array.of(positions.length / 3),
        NumberOfCells: Int32Array.of(count),
        NumberOfConnectivityIds: Int32Array.of(connectivity.length),
        Connectivity: connectivity,
        Offsets: new Int32Array(count + 1).map((_, cell) => cell * corners),
      } as Record<string, Int32Array>,
    };
  });
  for (const name of Object.keys(parts[0].integers)) {
    writeArray(
      group,
      name,
      joined<Int32Array>(
        Int32Array,
        parts.map(({ integers }) => integers[name]),
      ),
    );
  }
  const positions = joined<Float64Array>(
    Float64Array,
    parts.map((part) => part.positions),
  );
  writeArray(group, 'Points', positions, [positions.length / 3, 3]);
  writeArray(
    group,
    'Types',
    joined(
      Uint8Array,
      parts.map(({ types }) => types),
    ),
  );
  const levels = joined(
    Int32Array,
    parts.map((part) => part.levels),
  );
  writeArray(group.create_group('CellData'), 'level', levels);
  const data = group.create_group('PointData');
  names.forEach((name, at) =>
    writeArray(
      data,
      name,
      joined<Float64Array>(
        Float64Array,
        patches.map(({ values }) => values[at]),
      ),
    ),
  );
}

/** One even box is an image; lines, planes, stretched axes and several patches are explicit cells. */
export function fillVtk(root: Group, patches: readonly Patch[], names: readonly string[]): void {
  const isBox = patches.length === 1 && extendedAxes(patches).length === 3;
  const spacing = isBox ? evenSpacing(patches[0]) : undefined;
  const type = spacing ? 'ImageData' : 'UnstructuredGrid';
  const group = root.create_group('VTKHDF');
  group.create_attribute('Version', Int32Array.of(1, 0));
  group.create_attribute('Type', type, [], `A${type.length}`);
  if (spacing) fillImage(group, patches[0], spacing, names);
  else fillCells(group, patches, names);
}
