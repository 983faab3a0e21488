import { component, z, type Observer } from '@lapse/core';
import { CentralHistory, centralOptions } from './central-history.js';

export const peak = component({
  kind: 'analysis',
  name: 'peak',
  description:
    'The greatest size that a quantity reaches at the centre, as NAME, and the proper time of that, as NAME_time',
  options: z.object(centralOptions),
  create: (options, { label }) => ({
    every: 0,
    attach(evolution): Observer {
      const history = new CentralHistory(evolution, label, options);
      return {
        measure: () => (history.update(), {}),
        finish() {
          const [time, value] = [...history.extrema, ...history.recent].reduce((best, each) =>
            Math.abs(each[1]) > Math.abs(best[1]) ? each : best,
          );
          return { [label]: Math.abs(value), [`${label}_time`]: time };
        },
        save: () => history.save(),
        restore: (state) => history.restore(state),
      };
    },
  }),
});
