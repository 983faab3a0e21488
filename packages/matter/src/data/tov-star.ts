import { component, InputError, z } from '@lapse/core';
import { parseEquations } from '@lapse/tensor';
import { perfectFluid } from '../fluid/perfect-fluid.js';
import { requireMatter } from './matter-in.js';
import { isUnstable, tovStructure } from './tov-structure.js';

/** A star is at least this much denser than the atmosphere. */
const CONTRAST = 1e3;

export const tovStar = component({
  kind: 'initial_data',
  name: 'tov-star',
  description: 'A static star at the origin, made of the polytrope p = K ρ^Γ of the first fluid',
  options: z.object({
    central_density: z.number().positive().describe('the rest-mass density at the centre'),
    kick: z
      .number()
      .gt(-0.1)
      .lt(0.1)
      .default(0)
      .describe('a radial velocity at the surface, linear in r; the constraints ignore it'),
  }),
  create({ central_density: central, kick }, { setup }) {
    const [{ k, gamma, atmosphere, suffix }] = requireMatter(setup, perfectFluid);
    if (k === 0)
      throw new InputError('no star exists without pressure; give the fluid a positive k');
    if (central < CONTRAST * atmosphere) {
      const cause = `a star must be at least ${CONTRAST} times as dense as the atmosphere, ${atmosphere}`;
      throw new InputError(cause, [['central_density']]);
    }
    const star = gamma > 6 / 5 && tovStructure(k, gamma, central);
    if (!star) {
      const cause = `no such star exists: with Γ = ${gamma} the pressure never falls to zero, so it has no surface`;
      throw new InputError(`${cause}; Γ must be above 6/5, and further above it for a dense star`);
    }
    const text = `
      fields psi, N, n
      export gamma_ij = psi**4 delta_ij
      export alpha = N
      export density${suffix} = n
      export pressure${suffix} = k n**G
      export velocity${suffix}^i = less(0, n, rate, 0) / psi**2 x^i
    `;
    return {
      equations: parseEquations(text, { k, G: gamma, rate: kick / star.isotropicRadius }),
      solve: () => ({
        sample(x, y, z) {
          const { psi, alpha, density } = star.at(Math.hypot(x, y, z));
          return [psi, alpha, density];
        },
        results: {
          adm_mass: star.mass,
          baryon_mass: star.baryonMass,
          areal_radius: star.arealRadius,
          isotropic_radius: star.isotropicRadius,
          central_lapse: star.at(0).alpha,
          unstable: isUnstable(k, gamma, central),
        },
      }),
    };
  },
});
