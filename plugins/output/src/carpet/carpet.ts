import { join } from 'node:path';
import { component, InputError, located, z, type Evolution } from '@lapse/core';
import { quantitiesOf } from '../fields/quantities.js';
import { snapshotOptions, takeSnapshots } from '../fields/snapshots.js';
import { replaceText, safeName } from '../files.js';
import { loadHdf5 } from '../hdf5.js';
import { keepFresh } from '../writing.js';
import { writeGridFunctions } from './grid-functions.js';
import { variableOf } from './names.js';
import { scalarFiles } from './scalars.js';

export const carpet = component({
  kind: 'output',
  name: 'carpet',
  description:
    "Time series, puncture tracks and fields in the layouts of the Einstein Toolkit's Carpet, for kuibit",
  options: z.object({
    of: z
      .array(z.string())
      .default([])
      .describe('terms to write as grid functions, such as alpha or gamma_xx; by default none'),
    ...snapshotOptions,
  }),
  create({ of, every, plane }, { setup, label }) {
    const refuse = (cause: string, ...others: string[][]): never => {
      throw located(new InputError(cause, [['output', label, 'of'], ...others]));
    };
    if (of.length > 0 && setup.problem.grid?.options.stretch)
      refuse('this layout holds only evenly spaced points; vtkhdf takes any grid', [
        'grid',
        'stretch',
      ]);
    if (of.length === 0 && (every !== undefined || plane)) refuse('name the fields to be written');
    const quantities = of.length > 0 ? quantitiesOf(setup, label, of) : [];
    const terms = quantities.map(({ name }) => name);
    const names = terms.map((term) => variableOf(term).name);
    const shared = names.find((name, at) => names.indexOf(name) < at);
    if (shared) refuse(`two of these terms would both be called ${shared}`);
    return {
      async attach() {
        if (!setup.directory) return;
        const folder = join(setup.directory, safeName(label));
        let evolution: Evolution | undefined;
        setup.events.on('start', (started) => (evolution = started));
        keepFresh(setup, 'the time series for kuibit', () => {
          for (const [name, text] of evolution ? scalarFiles(evolution) : [])
            replaceText(join(folder, name), text);
        });
        if (quantities.length === 0) return;
        const hdf5 = await loadHdf5();
        takeSnapshots(setup, {
          folder,
          quantities,
          every,
          plane,
          write: (patches, now) => writeGridFunctions(hdf5, folder, terms, patches, now),
        });
      },
    };
  },
});
