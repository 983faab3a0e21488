import { component, InputError, vector, z } from '@lapse/core';
import type { Hole } from './bowen-york.js';
import { punctureData, solverOptions } from './punctures.js';

/**
 * The momentum of a circular orbit about the z axis in the ADM-TT gauge: to third post-Newtonian
 * order (Brügmann et al. 2008), with the leading spin-orbit term.
 */
function circularMomentum([m1, m2]: number[], [s1, s2]: number[], separation: number): number {
  const mass = m1 + m2;
  const nu = (m1 * m2) / mass ** 2;
  const x = mass / separation;
  const second = (42 - 43 * nu) / 16;
  const third = (480 + (163 * Math.PI ** 2 - 4556) * nu + 104 * nu ** 2) / 128;
  const spin = (1 + (0.75 * m2) / m1) * s1 + (1 + (0.75 * m1) / m2) * s2;
  const orbital = Math.sqrt(x) * (1 + x * (2 + x * (second + x * third)));
  return nu * mass * (orbital - (3 * spin) / separation ** 2);
}

/** In units of the total mass. Inside about this, there is no stable circular orbit. */
const CLOSEST = 3;

export const quasiCircular = component({
  kind: 'initial_data',
  name: 'quasi-circular',
  description: 'Two punctures on the x axis, orbiting the z axis with post-Newtonian momenta',
  options: z.object({
    separation: z.number().positive().describe('the coordinate distance between the punctures'),
    mass_1: z.number().positive().default(0.5).describe('the mass of the hole at positive x'),
    mass_2: z.number().positive().default(0.5).describe('the mass of the hole at negative x'),
    spin_1: vector.default([0, 0, 0]).describe('the angular momentum of the first hole'),
    spin_2: vector.default([0, 0, 0]).describe('the angular momentum of the second hole'),
    radial_momentum: z
      .number()
      .default(0)
      .describe('of each hole, outwards; negative in an inspiral'),
    masses: z
      .enum(['puncture', 'horizon'])
      .default('puncture')
      .describe('whether each mass is the ADM mass at the puncture, or that of the horizon'),
    ...solverOptions,
  }),
  create({ separation, mass_1, mass_2, spin_1, spin_2, radial_momentum, ...options }) {
    const mass = mass_1 + mass_2;
    if (separation < CLOSEST * mass) {
      const cause = `post-Newtonian momenta need a separation of at least ${CLOSEST} total masses`;
      throw new InputError(`${cause}; give the momenta to "punctures"`, [['separation']]);
    }
    const tangential = circularMomentum([mass_1, mass_2], [spin_1[2], spin_2[2]], separation);
    const hole = (own: number, spin: Hole['spin'], side: number): Hole => ({
      mass: own,
      position: [side * separation * (1 - own / mass), 0, 0],
      momentum: [side * radial_momentum, side * tangential, 0],
      spin,
    });
    const holes = [hole(mass_1, spin_1, 1), hole(mass_2, spin_2, -1)];
    return punctureData(holes, options);
  },
});
