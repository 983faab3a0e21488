import { component, InputError, z } from '@lapse/core';
import { parseEquations } from '@lapse/tensor';
import { perfectFluid } from '../../fluid/perfect-fluid.js';
import { requireMatter } from '../matter-in.js';
import { densityOf, StableBranch, type IsolatedStar } from './isolated.js';

/** A star is at least this much denser than the atmosphere. */
const CONTRAST = 1e3;

const rounded = (value: number): number => Number(value.toPrecision(5));

/** The radius of a Roche lobe over the separation, for a ratio of own to other mass (Eggleton 1983). */
const rocheLobe = (ratio: number): number =>
  0.49 / (0.6 + Math.log1p(Math.cbrt(ratio)) / Math.cbrt(ratio) ** 2);

function checkSeparation(stars: readonly IsolatedStar[], separation: number): void {
  const radii = stars.map(({ isotropicRadius }) => rounded(isotropicRadius));
  if (separation <= radii[0] + radii[1]) {
    const cause = `the stars overlap: their radii are ${radii.join(' and ')}, and their centres only ${separation} apart`;
    throw new InputError(cause, [['separation']]);
  }
  const limits = stars.map(({ mass }, n) => radii[n] / rocheLobe(mass / stars[1 - n].mass));
  const least = Math.max(...limits);
  if (separation < least) {
    const cause = `star ${limits.indexOf(least) + 1} overflows its Roche lobe at separations below about ${least.toPrecision(3)}`;
    throw new InputError(`${cause}, so there is no equilibrium`, [['separation']]);
  }
}

export const neutronStars = component({
  kind: 'initial_data',
  name: 'neutron-stars',
  description:
    'Two irrotational stars on the x axis, made of the polytrope of the first fluid, in a circular orbit about the z axis',
  options: z.object({
    baryon_mass_1: z.number().positive().describe('of the star at positive x'),
    baryon_mass_2: z.number().positive().describe('of the star at negative x'),
    separation: z
      .number()
      .positive()
      .describe('the coordinate distance between the densest points'),
    points: z
      .int()
      .min(10)
      .max(32)
      .default(12)
      .describe('in the radius and the polar angle of each of four spectral domains'),
  }),
  create({ baryon_mass_1, baryon_mass_2, separation, points }, { setup }) {
    const [{ k, gamma, atmosphere, suffix }] = requireMatter(setup, perfectFluid);
    if (k === 0)
      throw new InputError('no star exists without pressure; give the fluid a positive k');
    const polytrope = { k, index: 1 / (gamma - 1) };
    const branch = new StableBranch(polytrope);
    const baryonMasses = [baryon_mass_1, baryon_mass_2];
    const stars = baryonMasses.map((mass, n) => {
      const keys = [[`baryon_mass_${n + 1}`]];
      const greatest = branch.heaviest.baryonMass;
      if (mass > greatest) {
        const cause = `a baryon mass of ${mass} exceeds the maximum mass of this polytrope, ${rounded(greatest)}`;
        throw new InputError(`${cause}, so the star would collapse`, keys);
      }
      const star = branch.withBaryonMass(mass);
      if (densityOf(polytrope, star.central) >= CONTRAST * atmosphere) return star;
      const cause = `a star must be at least ${CONTRAST} times as dense as the atmosphere, ${atmosphere}`;
      throw new InputError(cause, keys);
    });
    checkSeparation(stars, separation);

    const text = `
      fields psi, N, shift^i, A_(ij), n, w^i
      export gamma_ij = psi**4 delta_ij
      export K_ij = psi**4 A_ij
      export alpha = N / psi
      export beta^i = shift^i
      export density${suffix} = n
      export pressure${suffix} = k n**G
      export velocity${suffix}^i = w^i
    `;
    const binary = { polytrope, branch, baryonMasses, separation, points };
    return {
      equations: parseEquations(text, { k, G: gamma }),
      solve: async () => (await import('./measure.js')).solveBinary(binary),
    };
  },
});
