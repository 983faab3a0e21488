import { blaming } from '../errors.js';
import { component } from '../plugin.js';
import { viewOfData } from '../system/initial-values.js';
import { Evolution } from './evolution.js';

export const solve = component({
  kind: 'task',
  name: 'solve',
  description:
    'Finds the initial data alone; with a grid, also measures each analysis on them once',
  create(_, { setup }) {
    const { grid, analysis = {}, time } = setup.problem;
    if (grid || Object.keys(analysis).length > 0) {
      const slice = new Evolution(setup, time?.start ?? 0);
      return {
        check() {
          slice.checkMemory();
          return [`initial data on ${slice.domain.description}`];
        },
        run: () => slice.run(),
      };
    }
    const data = setup.initialData;
    blaming(['initial_data'], () => viewOfData(data));
    return {
      check: () => ['initial data, without a grid'],
      run: async () => ({ status: 'completed', results: (await data.solve?.())?.results ?? {} }),
    };
  },
});
