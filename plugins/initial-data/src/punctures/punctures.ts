import { component, equations, InputError, vector, z, type InitialData } from '@lapse/core';
import { field } from '@lapse/tensor';
import { bowenYork, type Hole } from './bowen-york.js';
import type { PunctureOptions } from './solve.js';

export const solverOptions = {
  accuracy: z
    .number()
    .min(1e-12)
    .max(1e-2)
    .default(1e-6)
    .describe('the spectral grid grows until its last coefficients are this small, relatively'),
  lapse_power: z.number().nonpositive().default(-2).describe('the lapse starts as this power of ψ'),
};

/** The limits of S / M² for a vanishing bare mass, by the kind of mass (Lovelace et al. 2008). */
const FASTEST_SPIN = { bare: Infinity, puncture: 0.928, horizon: 0.984 };

export function punctureData(
  holes: readonly Hole[],
  options: PunctureOptions & { readonly lapse_power: number },
): InitialData {
  const limit = FASTEST_SPIN[options.masses];
  for (const { mass, spin } of holes) {
    const ratio = Math.hypot(...spin) / mass ** 2;
    if (ratio < limit) continue;
    throw new InputError(`S / M² is ${ratio.toPrecision(3)}, but no puncture exceeds ${limit}`);
  }
  // The bare masses may come from the solve, so they are sampled like u.
  return {
    equations: equations({ power: options.lapse_power })`
      ${bowenYork(holes, [field('bare0'), field('bare1')])}
      fields u, bare0, bare1
      psi = poles + u
      export gamma_ij = psi**4 delta_ij
      export K_ij = A_ij / psi**2
      export alpha = psi**power
    `,
    solve: async () => (await import('./solve.js')).solvePunctures(holes, options),
  };
}

const optionalVector = (meaning: string): z.ZodDefault<typeof vector> =>
  vector.default([0, 0, 0]).describe(meaning);

export const punctures = component({
  kind: 'initial_data',
  name: 'punctures',
  description: 'One or two black holes with any momenta and spins (Brandt and Brügmann 1997)',
  options: z.object({
    holes: z
      .array(
        z.object({
          mass: z.number().positive().describe('of the kind that `masses` names'),
          position: optionalVector('the place of the puncture'),
          momentum: optionalVector('the linear momentum'),
          spin: optionalVector('the angular momentum, not divided by the mass'),
        }),
      )
      .min(1)
      .max(2)
      .describe('the mass, position, momentum and spin of each hole'),
    masses: z
      .enum(['bare', 'puncture', 'horizon'])
      .default('bare')
      .describe(
        'whether each mass is the parameter in ψ, the ADM mass at the puncture, or that of the horizon',
      ),
    ...solverOptions,
  }),
  create({ holes, ...options }) {
    const [first, second] = holes;
    if (second?.position.every((value, i) => value === first.position[i])) {
      throw new InputError('the two punctures lie at the same place', [['holes']]);
    }
    return punctureData(holes, options);
  },
});
