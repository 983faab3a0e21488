import { component, equations, z } from '@lapse/core';
import { constant, LOWER, tensor } from '@lapse/tensor';

/** Trace-free matrices, by their components xx, yy, zz, yz, xz and xy. */
const QUADRUPOLES: Record<number, number[]> = {
  [-2]: [0, 0, 0, 0, 0, 1],
  [-1]: [0, 0, 0, 1, 0, 0],
  0: [-1, -1, 2, 0, 0, 0],
  1: [0, 0, 0, 0, 1, 0],
  2: [1, -1, 0, 0, 0, 0],
};

/** Teukolsky (1982), with the profile and the sign of Hilditch et al. (2013), appendix B. */
export const teukolskyWave = component({
  kind: 'initial_data',
  name: 'teukolsky-wave',
  description: 'An outgoing quadrupole wave, which solves the linearised equations at all times',
  options: z.object({
    amplitude: z
      .number()
      .default(1e-7)
      .describe('a in F = a (u/λ)^N exp(−u²/λ²), for u = t − r < 0'),
    width: z.number().positive().default(10).describe('the length λ'),
    power: z
      .int()
      .min(8)
      .max(30)
      .default(10)
      .describe('the exponent N; a high one keeps the wave away from the centre'),
    m: z
      .int()
      .min(-2)
      .max(2)
      .default(2)
      .describe('the wave goes as cos mφ, or for negative m as sin |m|φ'),
  }),
  create({ amplitude, width, power, m }) {
    const Q = tensor([LOWER, LOWER], (i, j) => constant(QUADRUPOLES[m][i === j ? i : 6 - i - j]));
    return {
      equations: equations({ a: amplitude, lambda: width, N: power, Q })`
        flat_ij = delta_ij
        metric flat
        u = min(t - r, 0) / lambda
        F = -a lambda**5 u**N exp(-u**2)
        F1 = dt(F)
        F2 = dt(F1)
        F3 = dt(F2)
        A = 3 (F2 / r**3 + 3 F1 / r**4 + 3 F / r**5)
        B = -(F3 / r**2 + 3 F2 / r**3 + 6 F1 / r**4 + 6 F / r**5)
        C = (dt(F3) / r + 2 F3 / r**2 + 9 F2 / r**3 + 21 F1 / r**4 + 21 F / r**5) / 4

        # The parts of the quadrupole along the ray n and across it.
        n_i = x_i / r
        P_ij = delta_ij - n_i n_j
        along = Q_ij n^i n^j
        mixed_i = P_ij Q^jk n_k
        across_ij = P_ik Q^kl P_lj

        export gamma_ij = delta_ij + A (along (n_i n_j - P_ij) - across_ij)
          + 2 B sym(n_i mixed_j) + C (2 across_ij + along P_ij)
        export K_ij = -dt(gamma_ij) / 2
      `,
    };
  },
});
