import { component, definePlugin, z } from '@lapse/core';
import { constraintPreserving } from './constraint-preserving.js';
import { sommerfeld } from './sommerfeld.js';
import { maximallyDissipative } from './maximally-dissipative.js';

export const periodic = component({
  kind: 'boundary',
  name: 'periodic',
  description: 'Joins opposite faces',
  create: () => ({ type: 'periodic' }),
});

export const excision = component({
  kind: 'boundary',
  name: 'excision',
  description: 'No condition, for a face through which nothing enters, as inside a horizon',
  options: z.object({
    points: z
      .int()
      .min(1)
      .max(9)
      .default(4)
      .describe('ghost values are extrapolated from this many points'),
  }),
  create: ({ points }) => ({ type: 'extrapolated', points }),
});

export { constraintPreserving, maximallyDissipative, sommerfeld };

export default definePlugin({
  name: '@lapse/boundaries',
  components: [periodic, sommerfeld, excision, constraintPreserving, maximallyDissipative],
});
