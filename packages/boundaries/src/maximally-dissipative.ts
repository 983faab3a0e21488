/** No characteristic field comes in. The fields are found from the system's own principal part. */
import { component, z, type Setup } from '@lapse/core';
import { isFriedrichNagy, requireFit, warn, warnOfOrdering } from './fit.js';
import { frameRates } from './friedrich-nagy.js';
import { withMatter } from './rates.js';
import { WaveProjectors } from './wave-projectors.js';

const NAME = 'maximally-dissipative';

/** The condition lets violations in, and on a curved face damping feeds them, at about √(κ/r). */
function warnOfDamping(setup: Setup): void {
  const kappa = Number(setup.problem.formulation?.options.kappa);
  if (!(kappa > 0)) return;
  warn(
    setup,
    `the boundary "${NAME}" is unstable with kappa = ${kappa}, the more slowly the farther out it lies`,
  );
}

export const maximallyDissipative = component({
  kind: 'boundary',
  name: NAME,
  description: 'Absorbs: incoming characteristic fields keep their values; for first-order systems',
  options: z.object({
    order: z.int().min(1).max(6).default(1).describe('order of the one-sided differences'),
  }),
  create({ order }, { setup }) {
    requireFit(NAME, setup);
    if (isFriedrichNagy(setup.system))
      return { type: 'extrapolated', points: order + 1, edgeRates: frameRates };
    warnOfOrdering(NAME, setup, -1);
    warnOfDamping(setup);
    return {
      type: 'extrapolated',
      points: order + 1,
      edgeRates: (system, normal) =>
        withMatter(system, new WaveProjectors(system, normal).withIncoming()),
    };
  },
});
