import { component, equations, InputError, located, z } from '@lapse/core';
import { scalar } from '../scalar.js';
import { matterIn } from './matter-in.js';

/** Arbona et al. (1998), with the scalar field and the mass profiles of Alic (2009), section 6.2. */
export const stuffedBlackHole = component({
  kind: 'initial_data',
  name: 'stuffed-black-hole',
  description: 'A Schwarzschild black hole with a scalar field inside its throat, and no puncture',
  options: z.object({
    mass: z.number().positive().default(1).describe('of the hole; the throat is at r = mass / 2'),
    profile: z
      .enum(['cosine', 'polynomial'])
      .default('cosine')
      .describe('the form of the mass m(r) inside, where ψ = 1 + m / 2r'),
  }),
  create({ mass, profile }, { setup }) {
    if (!matterIn(setup, scalar).some(({ suffix }) => !suffix)) {
      const cause = 'a stuffed black hole needs the matter "scalar", without a suffix';
      throw located(new InputError(cause, [['initial_data'], ['matter']]));
    }
    const inside =
      profile === 'cosine'
        ? equations({ M: mass })`m = 4 r - 4 r**2 / M + M (1 - cos(4 pi r / M)) / (2 pi**2)`
        : equations({ M: mass })`
            u = 2 r / M - 1
            m = M (1 + u**5 (42 + 49 u + 15 u**2) / 8)
          `;
    return {
      // The field is uniform, so its kinetic energy alone must balance the curvature.
      equations: equations({ M: mass })`
        ${inside}
        psi = 1 + less(r, M / 2, m, M) / (2 r)
        export gamma_ij = psi**4 delta_ij
        export Pi = less(r, M / 2, sqrt(max(0, -delta^ij d_ij(psi) / (pi psi**5))), 0)
      `,
    };
  },
});
