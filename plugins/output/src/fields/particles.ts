import { join } from 'node:path';
import { blaming, component, z } from '@lapse/core';
import { chooseParticles, type Columns } from '@lapse/particles';
import { safeName, stepName } from '../files.js';
import { loadHdf5, writeArray, type Group } from '../hdf5.js';
import { attempt, onSchedule } from '../writing.js';
import { removeLaterThan, snapshotOptions } from './snapshots.js';
import { vtkGroup } from './vtk-layout.js';
import { arrayName, enlist } from './vtkhdf.js';

const POSITION = ['X^x', 'X^y', 'X^z'];
const VTK_VERTEX = 1;

/** An unstructured grid with one vertex for each of the chosen particles. */
function fillVertices(group: Group, columns: Columns): void {
  const count = columns.number.length;
  for (const name of ['NumberOfPoints', 'NumberOfCells', 'NumberOfConnectivityIds'])
    writeArray(group, name, Int32Array.of(count));
  const offsets = new Int32Array(count + 1).map((_, at) => at);
  writeArray(group, 'Connectivity', offsets.subarray(0, count));
  writeArray(group, 'Offsets', offsets);
  writeArray(group, 'Types', new Uint8Array(count).fill(VTK_VERTEX));
  const axes = POSITION.map((name) => columns[name]);
  const points = new Float64Array(3 * count).map((_, at) => axes[at % 3][Math.floor(at / 3)]);
  writeArray(group, 'Points', points, [count, 3]);
  const data = group.create_group('PointData');
  for (const [name, column] of Object.entries(columns)) {
    if (!POSITION.includes(name)) writeArray(data, arrayName(name), column);
  }
}

export const particles = component({
  kind: 'output',
  name: 'particles',
  description:
    'Particles for ParaView, with all that they carry, in a folder that takes the name of the section',
  options: z.object({
    of: z
      .array(z.string())
      .default([])
      .describe('further terms to give at each particle, such as alpha'),
    species: z.string().optional().describe('its name, if there are several'),
    first: z
      .int()
      .positive()
      .optional()
      .describe('only the particles numbered below this; by default all'),
    every: snapshotOptions.every,
  }),
  create({ of, species, first, every }, { setup, label }) {
    const swarm = chooseParticles(setup.domain, species);
    const sample = blaming(['output', label, 'of'], () => swarm.sampler(of));
    return {
      async attach() {
        if (!setup.directory) return;
        const hdf5 = await loadHdf5();
        const folder = join(setup.directory, safeName(label));
        setup.events.on('start', ({ steps }) => removeLaterThan(folder, steps));
        onSchedule(setup, every, ({ steps, time }) => {
          const { columns, values } = sample(time, first ? [0, first] : undefined);
          const terms = Object.fromEntries(of.map((term, at) => [term, values[at]]));
          const name = `${stepName(steps)}.vtkhdf`;
          const write = (): void => {
            hdf5.write(join(folder, name), (root) =>
              fillVertices(vtkGroup(root, 'UnstructuredGrid', time), { ...terms, ...columns }),
            );
            enlist(join(folder, 'particles.vtkhdf.series'), { name, time });
          };
          attempt(setup, `the particles of step ${steps}`, write, 'unwritten');
        });
      },
    };
  },
});
