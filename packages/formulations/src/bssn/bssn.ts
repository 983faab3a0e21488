import { component, equations, z } from '@lapse/core';
import { conformalEquations, conformalInitial, conformalOptions } from '../conformal/conformal.js';

/** Shibata and Nakamura (1995), Baumgarte and Shapiro (1999), with χ as in Campanelli et al. (2006). */
export const bssn = component({
  kind: 'formulation',
  name: 'bssn',
  description: 'The conformal system of Baumgarte, Shapiro, Shibata and Nakamura',
  options: z.object(conformalOptions),
  create: ({ chi_floor }) => ({
    equations: equations`
      ${conformalEquations(chi_floor)}
      fields K

      dt(K) = beta^k d_k(K) + focusing
      dt(Gt^i) = beta^k d_k(Gt^i) + GtSource^i - 4/3 alpha gt^ij d_j(K)
    `,
    initial: conformalInitial,
  }),
});
