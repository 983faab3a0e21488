import { component, InputError, z, type Setup } from '@lapse/core';
import { hasEdges, isHarmonic, isZ4c, requireFit, surfaceOf, warn, warnOfOrdering } from './fit.js';
import { harmonicRates } from './generalized-harmonic.js';
import { multipoleFields } from './multipoles.js';
import { withMatter } from './rates.js';
import { z4Rates } from './z4.js';
import { z4cRates } from './z4c.js';

const NAME = 'constraint-preserving';

/** Both were found in the spectrum of the linearised differences. */
function warnOfPlane(setup: Setup, order = 3): void {
  if (order > 3) warn(setup, `on a plane, the boundary "${NAME}" can be unstable above order 3`);
  if (Number(setup.problem.formulation?.options.kappa1) > 0)
    warn(setup, `on a plane, the boundary "${NAME}" is slowly unstable unless kappa1 = 0`);
}

export const constraintPreserving = component({
  kind: 'boundary',
  name: NAME,
  description:
    'Lets violations of the constraints out, and none in; for Z4c, Z4 and generalized harmonic',
  options: z.object({
    absorbing: z
      .boolean()
      .default(true)
      .describe('false gives the first-order conditions of Z4c, which reflect violations'),
    multipoles: z
      .int()
      .min(1)
      .max(6)
      .default(1)
      .describe(
        'for Z4c, violations with l below this leave whole; the conditions have one order more',
      ),
    order: z
      .int()
      .min(1)
      .max(6)
      .optional()
      .describe(
        'order of the one-sided differences; by default 1 for Z4, 4 on the spherical grid, and otherwise 3',
      ),
  }),
  companions: ({ multipoles }) => multipoleFields(multipoles),
  create({ absorbing, multipoles, order }, { setup }) {
    requireFit(NAME, setup);
    const surface = surfaceOf(setup);
    if (multipoles > 1 && !(absorbing && isZ4c(setup.system) && surface === 'symmetric sphere')) {
      const cause = 'only the absorbing conditions of Z4c on the spherical grid have higher orders';
      throw new InputError(cause, [['multipoles']]);
    }
    if (surface && isZ4c(setup.system)) {
      if (!absorbing) warn(setup, 'reflected violations are trapped, and long runs are unstable');
      if (surface === 'plane') warnOfPlane(setup, order);
      const choices = { multipoles: absorbing ? multipoles : 0, surface };
      return {
        type: 'extrapolated',
        points: (order ?? (surface === 'symmetric sphere' ? 4 : 3)) + 2,
        edgeRates: (system, normal) => withMatter(system, z4cRates(system, normal, choices)),
      };
    }
    if (!absorbing) throw new InputError('only Z4c has reflecting conditions', [['absorbing']]);
    if (isHarmonic(setup.system)) {
      return {
        type: 'extrapolated',
        points: (order ?? 4) + 1,
        edgeRates: (system, normal) => withMatter(system, harmonicRates(system, normal)),
      };
    }
    warnOfOrdering(NAME, setup, -0.5);
    if (hasEdges(NAME, setup))
      warn(
        setup,
        `the boundary "${NAME}" is unstable where faces meet; maximally-dissipative is not`,
      );
    return {
      type: 'extrapolated',
      points: (order ?? 1) + 1,
      edgeRates: (system, normal) => withMatter(system, z4Rates(system, normal)),
    };
  },
});
