import { component, InputError, z, type Expr, type Results, type Setup } from '@lapse/core';
import { constant, evaluate, parseEquations } from '@lapse/tensor';
import { complexPotential, type Potential, type PotentialOptions } from '../potential.js';
import { complexScalar } from '../scalar.js';
import { requireMatter } from './matter-in.js';

/** A complex scalar, as a star sees it. Both functions take |φ|². */
export interface Boson {
  readonly mass: number;
  potential(squared: Expr): Potential;
  massAt(squared: number): number;
}

function bosonOf(options: PotentialOptions, { params }: Setup): Boson {
  const potential = (squared: Expr): Potential => complexPotential(options, params, squared);
  const valueAt = (squared: number, part: keyof Potential): number =>
    evaluate([potential(constant(squared))[part]])[0];
  const massAt = (squared: number): number => Math.sqrt(2 * valueAt(squared, 'slope'));
  if (!(massAt(0) > 0))
    throw new InputError(
      'no such star exists: a field without mass cannot be bound; give it a mass',
    );
  if (valueAt(0, 'V') !== 0)
    throw new InputError(
      'no such star exists: the potential must vanish at φ = 0, or space is not flat far away',
    );
  return { mass: massAt(0), potential, massAt };
}

export const bosonStar = component({
  kind: 'initial_data',
  name: 'boson-star',
  description: 'A stationary star at the origin, made of the first complex scalar or the first two',
  options: z.object({
    central_amplitude: z
      .number()
      .min(1e-6)
      .max(0.4, 'a star this dense is almost singular, and cannot be resolved; give at most 0.4')
      .describe('|φ(0)| of the first field, which has no node'),
    ratio: z
      .number()
      .nonnegative()
      .optional()
      .describe('gives the second field one node, and this many particles for each of the first'),
  }),
  create({ central_amplitude: amplitude, ratio }, { setup }) {
    const matter = requireMatter(setup, complexScalar, ratio === undefined ? 1 : 2);
    const bosons = matter.map((options) => bosonOf(options, setup));
    const states = matter.map(
      ({ suffix }, n) => `
        fields shape${n}, rate${n}
        export RePhi${suffix} = shape${n}
        export ImPi${suffix} = -rate${n} / N
      `,
    );
    const slice = `
      fields psi, N
      export gamma_ij = psi**4 delta_ij
      export alpha = N
    `;
    return {
      equations: parseEquations(slice + states.join('')),
      async solve() {
        const { bosonStructure } = await import('./boson-structure.js');
        const sigma = Math.sqrt(4 * Math.PI) * amplitude;
        const { solution, share } = bosonStructure(bosons, sigma, ratio ?? 0);
        const amplitudes = [amplitude, amplitude * Math.sqrt(share)];
        const frequencies = bosons.map((_, n) => solution.at(['omega', 'omega2'][n]));
        const results: Results = {
          adm_mass: solution.integral('psi**5 rho'),
          central_lapse: solution.at('alpha'),
          frequency: frequencies[0],
          particle_number: solution.integral('particles'),
          ...(bosons.length > 1 && {
            excited_amplitude: amplitudes[1],
            excited_frequency: frequencies[1],
            excited_particle_number: solution.integral('particles2'),
          }),
        };
        const sample = (x: number, y: number, z: number): number[] => {
          const [u, w, ...shapes] = solution.sample(x, y, z);
          const parts = shapes.flatMap((shape, n) =>
            [1, frequencies[n]].map((factor) => factor * amplitudes[n] * shape),
          );
          return [1 + sigma * u, 1 + sigma * w, ...parts];
        };
        return { sample, results };
      },
    };
  },
});
