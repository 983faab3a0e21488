import { component, equations, z } from '@lapse/core';
import { conformalEquations, conformalInitial, conformalOptions } from '../conformal/conformal.js';

/** Hilditch et al. (2013), equations 1 to 10. */
export const z4c = component({
  kind: 'formulation',
  name: 'z4c',
  description: 'The conformal Z4 system, whose constraint violations propagate and are damped',
  options: z.object({
    kappa1: z.number().nonnegative().default(0.02).describe('the rate of constraint damping'),
    kappa2: z.number().gt(-1).default(0).describe('the relative damping of Θ'),
    ...conformalOptions,
  }),
  create: ({ kappa1, kappa2, chi_floor }) => ({
    equations: equations({ kappa1, kappa2 })`
      ${conformalEquations(chi_floor)}
      fields Khat, Theta
      export K = Khat + 2 Theta
      constraint theta = Theta

      dt(Khat) = beta^k d_k(Khat) + focusing + kappa1 (1 - kappa2) alpha Theta
      dt(Theta) = beta^k d_k(Theta)
        + alpha ((chi gt^ij R_ij - AA) / 2 + K**2 / 3 - 8 pi rho - kappa1 (2 + kappa2) Theta)
      dt(Gt^i) = beta^k d_k(Gt^i) + GtSource^i
        - 2/3 alpha gt^ij d_j(2 Khat + Theta) - 2 kappa1 alpha (Gt^i - C^i)
    `,
    initial: conformalInitial,
  }),
});
