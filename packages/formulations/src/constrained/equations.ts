/** Einstein's equations reduced along the Killing vector and split 2+1, on maximal slices. */
import { equations, type Equations } from '@lapse/core';
import { bindings, LETTERS } from './variables.js';

/** λ is the length of the Killing vector; χ and Kphi are the extrinsic curvature across and along it. */
export const evolutionEquations = (): Equations => equations(bindings(), LETTERS)`
  metric H_AB

  # These hold on the half-plane y = 0, where x is ρ.
  H_AB = Omega2 delta_AB
  lambda = x psi**2
  onto^i_A = delta^i_A
  b^A = delta^A_i beta^i
  chi^A_B = H^AC onto^i_C onto^j_B K_ij
  Eplane_A = onto^i_A twistE_i
  B = twistB_xz / Omega2

  stress_AB = onto^i_A onto^j_B S_ij
  drag_A = onto^i_A xi^j S_ij / lambda**2
  tau = xi^i xi^j S_ij / lambda**2

  L_A = d_A(lambda) / lambda
  A_A = d_A(alpha) / alpha
  DDlambda_AB = D_A(d_B(lambda)) / lambda

  chiDot^A_B = b^C d_C(chi^A_B) - chi^C_B d_C(b^A) + chi^A_C d_B(b^C)
    + H^AC (alpha (ricci(H)_CB - DDlambda_CB + lambda**2 / 2 (Eplane_C Eplane_B - B**2 H_CB)
      - 8 pi (stress_CB + (rho - stress^E_E - tau) / 2 H_CB)) - D_C(d_B(alpha)))
  KphiDot = b^A d_A(Kphi) - alpha (L_A A^A + DDlambda^A_A
    + lambda**2 / 2 (Eplane_A Eplane^A - B**2) + 4 pi (rho - stress^A_A + tau))
  EDot^A = b^B d_B(Eplane^A) - Eplane^B d_B(b^A)
    + alpha (epsilon^AB (d_B(B) + B (3 L_B + A_B)) + 2 Kphi Eplane^A - 16 pi drag^A)
  BDot = b^A d_A(B) + alpha (epsilon^AB (d_B(Eplane_A) + Eplane_A A_B) - Kphi B)
  growth = (b^A L_A - alpha Kphi) / 2

  dt(s_J) = ((b^A d_A(q) + d_x(b^x) - b^x / x) / x**2 - alpha W / psi**6) delta_Ji x^i
  dt(W) = psi**6 (chiDot^x_x - KphiDot) / x**2 + 6 growth W
  dt(U) = psi**6 (chiDot^z_z - chiDot^x_x) + 6 growth U
  dt(X_V) = psi**6 (chiDot^x_z + chiDot^z_x) / (2 x) vertical_V + 6 growth X_V
  dt(E_P) = psi**7 stored_P^A delta_AB EDot^B + 7 growth E_P
  dt(twist_PQ) = psi**7 BDot / x levi_PQ + 7 growth twist_PQ

  # A solve replaces ψ after each stage. Until then, this is the metric with which particles deposit.
  dt(psi) = growth psi
  dt(edge) = -(x^i d_i(psi) + psi - 1) / r
  dt(alpha) = 0
  dt(P) = 0
  dt(Q_V) = 0

  export hamiltonian = -(8 delta^ij d_ij(psi) / psi + 2 bending) / Omega2 - shear - swirl - 16 pi rho
  derivative Dspace of gamma
  export momentum_i = inverse(gamma)^jk (Dspace_j(K_ki) - radius2 psi**4 / 2 twistB_ij twistE_k)
    - 8 pi S_i
`;

/** `edge` carries ψ outwards at the faces, so that matter which leaves causes no jump. */
export const hamiltonianConstraint = (): Equations => equations`
  solve(psi) = delta^ij d_ij(psi) + psi (bending / 4 + Omega2 (shear + swirl + 16 pi rho) / 8)
  outer(psi) = psi - edge
`;

export const maximalSlicing = (): Equations => equations`
  metric gamma
  solve(alpha) = delta^ij (d_ij(alpha) + 2 d_i(psi) d_j(alpha) / psi)
    - alpha (Omega2 (shear + 4 pi (rho + S^i_i)))
  outer(alpha) = normal^i d_i(r (alpha - 1))
`;

/** The shift that keeps the half-planes conformally flat obeys the Cauchy-Riemann equations. */
export const evenPotential = (): Equations => equations({}, LETTERS)`
  solve(P) = delta^AB d_AB(P) + alpha U / psi**6
  outer(P) = normal^i d_i(r P)
`;

export const oddPotential = (): Equations => equations({}, LETTERS)`
  solve(Q_V) = delta^AB d_AB(Q_V) + 2 d_x(Q_V) / x - 2 alpha X_V / psi**6
  outer(Q_V) = normal^i d_i(r**2 Q_V)
`;
