import { component, equations, z } from '@lapse/core';

/** Brandt and Seidel (1996). R is the radius of Boyer and Lindquist. */
export const kerr = component({
  kind: 'initial_data',
  name: 'kerr',
  description:
    'A black hole that spins about the z axis, in quasi-isotropic coordinates on a maximal slice',
  options: z.object({
    mass: z.number().positive().default(1).describe('the mass M'),
    spin: z.number().gt(-1).lt(1).default(0).describe('S/M²'),
  }),
  create: ({ mass, spin }) => ({
    equations: equations({ M: mass, a: mass * spin })`
      mirrored = (M**2 - a**2) / (4 r)
      R = r + M + mirrored
      Sigma = R**2 + (a z / r)**2
      A = (R**2 + a**2) Sigma + 2 M R a**2 (x**2 + y**2) / r**2
      around_i = levi_izj x^j
      omega = 2 M a R / A
      # It changes sign at the throat.
      lapse = (r - mirrored) sqrt(Sigma / A)

      export gamma_ij = Sigma / r**2 delta_ij + a**2 (1 + 2 M R / Sigma) / r**4 around_i around_j
      export K_ij = -A / (Sigma r**2 lapse) sym(around_i d_j(omega))
      export alpha = abs(lapse)
      export beta^i = -omega delta^ij around_j
    `,
  }),
});
