import { component, z } from '@lapse/core';
import { requireFit } from './fit.js';
import { z4cRates } from './z4c.js';

export const constraintPreserving = component({
  kind: 'boundary',
  name: 'constraint-preserving',
  description: 'Lets violations of the constraints out, and none in',
  options: z.object({
    absorbing: z
      .boolean()
      .default(true)
      .describe('false gives the first-order conditions of Z4c, which reflect violations'),
    order: z.int().min(1).max(6).default(4).describe('order of the one-sided differences'),
  }),
  create({ absorbing, order }, { setup }) {
    requireFit('constraint-preserving', setup);
    if (!absorbing) {
      setup.events.emit(
        'notice',
        'warning: first-order conditions trap constraint violations, and long runs are unstable',
      );
    }
    return {
      type: 'extrapolated',
      points: order + 2,
      edgeRates: (system, normal) => z4cRates(system, normal, absorbing),
    };
  },
});
