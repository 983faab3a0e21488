import { component, equations, z } from '@lapse/core';
import { suffix } from './options.js';

/** In Gaussian units. Two scalars carry errors in the divergences away, and damp them. */
export const maxwell = component({
  kind: 'matter',
  name: 'maxwell',
  description: 'The electric and magnetic fields E^i and B^i in vacuum, with divergence cleaning',
  options: z.object({
    kappa: z.number().nonnegative().default(1).describe('divergence errors decay at the rate κ/2'),
    suffix,
  }),
  create: ({ kappa, suffix }) => ({
    suffix,
    equations: equations({ kappa })`
      fields E^i, cleanE
      axial fields B^i, cleanB
      metric gamma

      constraint divE = D_i(E^i)
      constraint divB = D_i(B^i)

      dt(E^i) = Lie(beta, E^i) + epsilon^ijk d_j(alpha B_k) + alpha (K E^i - gamma^ij d_j(cleanE))
      dt(B^i) = Lie(beta, B^i) - epsilon^ijk d_j(alpha E_k) + alpha (K B^i - gamma^ij d_j(cleanB))
      dt(cleanE) = beta^i d_i(cleanE) - alpha (divE + kappa cleanE)
      dt(cleanB) = beta^i d_i(cleanB) - alpha (divB + kappa cleanB)

      export rho = (E_i E^i + B_i B^i) / (8 pi)
      export S_i = epsilon_ijk E^j B^k / (4 pi)
      export S_ij = rho gamma_ij - (E_i E_j + B_i B_j) / (4 pi)
    `,
  }),
});
