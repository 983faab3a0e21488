import { component } from '@lapse/core';
import { inTriad, triad } from './equations.js';

/** The Hamiltonian constraint and the equation of the lapse remove every division by Ω. */
export const tetradScalar = component({
  kind: 'matter',
  name: 'tetrad-scalar',
  description:
    'A massless, minimally coupled scalar Ω varphi for the tetrad system, regular at scri',
  create: () => ({
    equations: inTriad()`
      ${triad()}
      fields varphi, varpi
      Dvarphi_a = B_a^k d_k(varphi)

      dt(varphi) = beta^k d_k(varphi) + lapse varpi - expansion / 3 varphi
      dt(varpi) = beta^k d_k(varpi) + B^ak d_k(lapse Dvarphi_a) - 2/3 expansion varpi
        + varphi (DDlapse^a_a / 3 + lapse (Nhat_ab Nhat^ab - Khat_ab Khat^ab) / 6
          + 4/3 pi lapse (gradient_a gradient^a - velocity**2))

      # The physical derivatives of the field, over Ω.
      velocity = Omega varpi - meanCurvature / 3 varphi
      gradient_a = Omega Dvarphi_a + varphi DOmega_a
      export rho = Omega**2 (velocity**2 + gradient_a gradient^a) / 2
      export S_i = -Omega velocity gradient_a coframe^a_i
      export S_ij = coframe^a_i coframe^b_j
        * (gradient_a gradient_b + (velocity**2 - gradient_c gradient^c) / 2 eta_ab)

      export bondiNews = r dt(varphi)
      export bondiFlux = 4 pi bondiNews**2
    `,
  }),
});
