import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { component, z, type ShellReader } from '@lapse/core';
import { replaceText, safeName, stepName } from '../files.js';
import { loadHdf5 } from '../hdf5.js';
import { axisAcross } from './patches.js';
import { evolvedQuantities, quantitiesOf } from './quantities.js';
import { snapshotOptions, takeSnapshots } from './snapshots.js';
import { fillVtk } from './vtk-layout.js';

interface Listed {
  readonly name: string;
  readonly time: number;
}

/** Adds a snapshot to the list from which ParaView takes the times. */
export function enlist(path: string, added: Listed): void {
  const known: Listed[] = existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')).files : [];
  const earlier = known.filter(
    ({ name }) => name !== added.name && existsSync(join(dirname(path), name)),
  );
  const list = { 'file-series-version': '1.0', files: [...earlier, added] };
  replaceText(path, `${JSON.stringify(list, null, 1)}\n`);
}

/** HDF5 takes "/" and "." for paths. */
export const arrayName = (name: string): string => name.replaceAll('/', '÷').replace(/^\./, '0.');

export const vtkhdf = component({
  kind: 'output',
  name: 'vtkhdf',
  description: 'Fields for ParaView, in a folder that takes the name of the section',
  options: z.object({
    of: z
      .array(z.string())
      .min(1)
      .optional()
      .describe('terms such as alpha or K_ij K^ij; by default every evolved field'),
    ...snapshotOptions,
    shells: z.boolean().default(false).describe('whether to add the shells around a box'),
  }),
  create({ of, every, plane, shells: withShells }, { setup, label }) {
    const quantities = of ? quantitiesOf(setup, label, of) : evolvedQuantities(setup);
    const names = quantities.map(({ name }) => arrayName(name));
    return {
      async attach() {
        if (!setup.directory) return;
        const hdf5 = await loadHdf5();
        const folder = join(setup.directory, safeName(label));
        let shells: ShellReader | undefined;
        setup.events.on('start', ({ domain }) => {
          const values = quantities.map(({ value }) => value);
          if (withShells) shells = domain.shellReader?.(values, plane && axisAcross(plane));
        });
        takeSnapshots(setup, {
          folder,
          quantities,
          every,
          plane,
          write(patches, { steps, time }) {
            const name = `${stepName(steps)}.vtkhdf`;
            hdf5.write(join(folder, name), (root) =>
              fillVtk(root, { time, patches, shells }, names),
            );
            enlist(join(folder, 'fields.vtkhdf.series'), { name, time });
          },
        });
      },
    };
  },
});
