import { join } from 'node:path';
import { blaming, component, z, type LongArray } from '@lapse/core';
import { chooseParticles } from '@lapse/particles';
import { safeName, stepName } from '../files.js';
import { arrayWriter, loadHdf5, SLAB, writeArray, type Group, type Numbers } from '../hdf5.js';
import { attempt, onSchedule } from '../writing.js';
import { removeLaterThan, snapshotOptions } from './snapshots.js';
import { vtkGroup } from './vtk-layout.js';
import { arrayName, enlist } from './vtkhdf.js';

const POSITION = ['X^x', 'X^y', 'X^z'];
const VTK_VERTEX = 1;

/** Writes an array from the rows that `part` gives, a few at a time. */
function writeInParts(
  group: Group,
  name: string,
  shape: [rows: number, ...rest: number[]],
  part: (from: number, to: number) => Numbers,
): void {
  const writer = arrayWriter(group, name, shape);
  for (let from = 0; from === 0 || from < shape[0]; from += SLAB)
    writer.add(part(from, Math.min(from + SLAB, shape[0])));
  writer.close();
}

const counting = (from: number, to: number): Int32Array =>
  new Int32Array(to - from).map((_, at) => from + at);

/** An unstructured grid with one vertex for each of the chosen particles. */
function fillVertices(group: Group, columns: Readonly<Record<string, LongArray>>): void {
  const count = columns.number.length;
  for (const name of ['NumberOfPoints', 'NumberOfCells', 'NumberOfConnectivityIds'])
    writeArray(group, name, Int32Array.of(count));
  writeInParts(group, 'Connectivity', [count], counting);
  writeInParts(group, 'Offsets', [count + 1], counting);
  writeInParts(group, 'Types', [count], (from, to) => new Uint8Array(to - from).fill(VTK_VERTEX));
  writeInParts(group, 'Points', [count, 3], (from, to) => {
    const axes = POSITION.map((name) => columns[name].subarray(from, to));
    return new Float64Array(3 * (to - from)).map((_, at) => axes[at % 3][Math.floor(at / 3)]);
  });
  const data = group.create_group('PointData');
  for (const [name, column] of Object.entries(columns)) {
    if (!POSITION.includes(name))
      writeInParts(data, arrayName(name), [count], (from, to) => column.subarray(from, to));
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
    const sample = blaming(['output', label, 'of'], () => swarm.reader(of));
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
