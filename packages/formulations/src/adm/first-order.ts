import { component, equations, type Equations } from '@lapse/core';
import { STIFFENED_METRIC } from './adm.js';

/**
 * `KDot_ij`, the rate of K_ij without the shift, from the gradients `dgamma_kij` and `dalpha_i`.
 * `Delta^i` is the contracted connection `C^i`, or stands in for it. Second derivatives are ordered as
 * by de Donder and Fock, which slows the unstable modes on an axis of symmetry the most.
 */
export const curvatureRate = (): Equations => equations`
  constraint metricGradient_kij = dgamma_kij - d_k(gamma_ij)
  constraint lapseGradient_i = dalpha_i - d_i(alpha)

  C_kij = (dgamma_ijk + dgamma_jik - dgamma_kij) / 2
  C^k = C^kl_l
  R_ij = -1/2 gamma^kl d_k(dgamma_lij)
    + sym(gamma_ki d_j(Delta^k) + Delta^k C_ijk + C^kl_i (2 C_jkl + C_klj))
  KDot_ij = C^k_ij dalpha_k - sym(d_i(dalpha_j))
    + alpha (R_ij + K K_ij - 2 K_ik K^k_j) + 4 pi alpha ((S^k_k - rho) gamma_ij - 2 S_ij)
`;

/** Ruiz, Alcubierre and Núñez (2008), equations 1, 2 and 8. */
export const admFirstOrder = component({
  kind: 'formulation',
  name: 'adm-first-order',
  description: 'ADM with evolved gradients of the metric and the lapse',
  create: () => ({
    equations: equations`
      fields gamma_(ij), K_(ij), dgamma_k_(ij), dalpha_i
      metric gamma
      Delta^i = C^i
      ${curvatureRate()}

      dt(gamma_ij) = Lie(beta, gamma_ij) - 2 alpha K_ij
      dt(K_ij) = Lie(beta, K_ij) + KDot_ij
      dt(dgamma_kij) = Lie(beta, dgamma_kij) + 2 sym_ij(gamma_li d_jk(beta^l))
        - 2 (alpha d_k(K_ij) + dalpha_k K_ij)
      dt(dalpha_i) = d_i(dt(alpha))
    `,
    initial: equations`
      export dgamma_kij = d_k(gamma_ij)
      export dalpha_i = d_i(alpha)
    `,
    stiffened: STIFFENED_METRIC,
  }),
});
