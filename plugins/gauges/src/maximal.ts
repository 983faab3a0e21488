import { component, equations, InputError, z } from '@lapse/core';
import { ellipticHook } from '@lapse/elliptic';

/** Lichnerowicz (1944), with the driver of Balakrishna et al. (1996). */
export const maximal = component({
  kind: 'lapse',
  name: 'maximal',
  description:
    'Maximal slicing: in every stage, an elliptic solve finds the lapse that keeps K zero',
  options: z.object({
    damping: z
      .number()
      .nonnegative()
      .default(1)
      .describe('the rate at which any K, from errors or from the data, is driven to zero'),
    tolerance: z
      .number()
      .positive()
      .max(1e-2)
      .default(1e-7)
      .describe('about the largest error that each solve may leave in the lapse'),
  }),
  create({ damping, tolerance }) {
    const hook = ellipticHook({
      unknowns: ['alpha'],
      equations: equations({ damping })`
        metric gamma
        solve(alpha) = gamma^ij d_ij(alpha) - Gamma^i d_i(alpha)
          - alpha (K_ij K^ij + 4 pi (rho + S^i_i)) - damping Khat
        outer(alpha) = normal^i d_i(r (alpha - 1))
        inner(alpha) = normal^i d_i(alpha)
      `,
      tolerance,
      name: 'maximal slicing',
      advice:
        'The metric may have broken down: try a finer grid, more dissipation or a shorter step',
    });
    return {
      equations: equations`
        fields alpha
        dt(alpha) = 0
      `,
      undamped: ['alpha'],
      hook(domain, system) {
        if (!domain.contains([1e30, 1e30, 1e30])) return hook(domain, system);
        throw new InputError(
          'maximal slicing needs an outer boundary, towards which the lapse tends to 1',
        );
      },
    };
  },
});
