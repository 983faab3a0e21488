import { component, InputError, z, type Problem } from '@lapse/core';
import { isHarmonic, isZ4c, requireFit, warn, warnOfOrdering } from './fit.js';
import { harmonicRates } from './generalized-harmonic.js';
import { withMatter } from './rates.js';
import { z4Rates } from './z4.js';
import { z4cRates } from './z4c.js';

const NAME = 'constraint-preserving';

/** Whether faces along two axes have this condition, and so meet in an edge. */
function hasEdges({ grid, boundary, faces = {} }: Problem): boolean {
  const axes = grid?.component.name === 'axisymmetric' ? ['outer', 'z'] : ['x', 'y', 'z'];
  const open = axes.filter((axis) =>
    ['lower', 'upper'].some(
      (end) => (faces[`${axis}_${end}`] ?? faces[axis] ?? boundary)?.component.name === NAME,
    ),
  );
  return grid?.component.name !== 'spherical' && open.length > 1;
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
    order: z
      .int()
      .min(1)
      .max(6)
      .optional()
      .describe('order of the one-sided differences; by default 1 for Z4, and otherwise 4'),
  }),
  create({ absorbing, order }, { setup }) {
    requireFit(NAME, setup);
    if (isZ4c(setup.system)) {
      if (!absorbing) warn(setup, 'reflected violations are trapped, and long runs are unstable');
      return {
        type: 'extrapolated',
        points: (order ?? 4) + 2,
        edgeRates: (system, normal) => withMatter(system, z4cRates(system, normal, absorbing)),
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
    if (hasEdges(setup.problem))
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
