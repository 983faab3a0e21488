/** Fields in the layout of CarpetIOHDF5. */
import { join } from 'node:path';
import type { Evolution, PatchReader } from '@lapse/core';
import { evenSpacing, extendedAxes, sizeOf } from '../fields/patches.js';
import { readPlanes, slabsOf } from '../fields/readers.js';
import { stepName } from '../files.js';
import { arrayWriter, writeArray, type Hdf5 } from '../hdf5.js';
import { variableOf } from './names.js';

const PARAMETERS = 'IOHDF5::output_ghost_points = "no"\n';

/** Each snapshot has a folder of its own, which kuibit takes for a restart and joins to the others. */
export function writeGridFunctions(
  hdf5: Hdf5,
  folder: string,
  terms: readonly string[],
  patches: readonly PatchReader[],
  { steps, time }: Evolution,
): void {
  const axes = extendedAxes(patches);
  const along = (values: readonly number[]): number[] => axes.map((a) => values[a]);
  terms.forEach((term, quantity) => {
    const { thorn, name } = variableOf(term);
    const file = `${name}.${axes.map((a) => 'xyz'[a]).join('')}.h5`;
    hdf5.write(join(folder, stepName(steps), file), (root) => {
      const parameters = root.create_group('Parameters and Global Attributes');
      writeArray(parameters, 'All Parameters', new TextEncoder().encode(PARAMETERS));
      for (const patch of patches) {
        const spacing = evenSpacing(patch);
        if (!spacing) throw new Error('this layout needs evenly spaced points');
        const part = patches.filter(({ level }) => level === patch.level).indexOf(patch);
        const title = `${thorn}::${name} it=${steps} tl=0 rl=${patch.level} c=${part}`;
        const [rows = 1, ...rest] = along(sizeOf(patch)).reverse();
        const writer = arrayWriter(root, title, [rows, ...rest]);
        for (const slab of slabsOf(patch)) writer.add(readPlanes(patch, slab)[quantity]);
        const dataset = writer.close();
        dataset.create_attribute(
          'origin',
          Float64Array.from(along(patch.coordinates.map((x) => x[0]))),
        );
        dataset.create_attribute('delta', Float64Array.from(along(spacing)));
        dataset.create_attribute('time', time, [], '<d');
        dataset.create_attribute('timestep', steps, [], '<i');
        dataset.create_attribute('level', patch.level, [], '<i');
      }
    });
  });
}
