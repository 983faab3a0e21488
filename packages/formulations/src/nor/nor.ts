import { component, equations, type Equations } from '@lapse/core';

/**
 * `DeltaDot^i`, the rate of Δⁱ without the shift, from the connection `C_kij` and the gradient
 * `dalpha_i`. Twice the momentum constraint has been added, which removes the divergence of K_ij.
 */
export const connectionRate = (): Equations => equations`
  DeltaDot^i = 2 alpha K^jk C^i_jk - (2 K^ij - K gamma^ij) dalpha_j
    - alpha gamma^ij (d_j(K) + 16 pi S_j)
`;

/**
 * Ruiz, Alcubierre and Núñez (2008), section II.2, in Cartesian components, where the flat connection
 * vanishes. Their equation 6 lacks the second derivative of the shift.
 */
export const nor = component({
  kind: 'formulation',
  name: 'nor',
  description: 'ADM made strongly hyperbolic by an evolved connection (Nagy, Ortiz and Reula 2004)',
  create: () => ({
    equations: equations`
      fields gamma_(ij), K_(ij), Delta^i
      metric gamma

      C_kij = christoffel(gamma)_kij
      C^k = gamma^ij christoffel(gamma)^k_ij
      constraint Z_i = gamma_ij (Delta^j - C^j) / 2

      R_ij = -1/2 gamma^kl d_kl(gamma_ij)
        + sym(gamma_ki d_j(Delta^k) + Delta^k C_ijk + christoffel(gamma)^kl_i (2 C_jkl + C_klj))

      dt(gamma_ij) = Lie(beta, gamma_ij) - 2 alpha K_ij
      dt(K_ij) = Lie(beta, K_ij) - D_i(d_j(alpha)) + alpha (R_ij + K K_ij - 2 K_ik K^k_j)
        + 4 pi alpha ((S^k_k - rho) gamma_ij - 2 S_ij)

      dalpha_i = d_i(alpha)
      ${connectionRate()}
      dt(Delta^i) = Lie(beta, Delta^i) + gamma^jk d_jk(beta^i) + DeltaDot^i
    `,
    initial: equations`export Delta^i = Gamma^i`,
  }),
});
