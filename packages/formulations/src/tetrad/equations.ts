/**
 * Einstein's equations in a tetrad on slices of constant mean curvature (Bardeen, Sarbach and Buchman
 * 2011), whose equation numbers the comments give. Every field belongs to the conformal metric, Ω²
 * times the physical one. Here curvature is positive for expansion, and a to h are triad indices.
 */
import { equations, type Equations } from '@lapse/core';
import type { Bindings, Space } from '@lapse/tensor';

/** The gauge fixes the triad up to one rotation, so it turns with the Cartesian axes. */
const TRIAD: Space = { name: 'triad', labels: ['x', 'y', 'z'] };

export const inTriad = (bindings: Bindings = {}): ReturnType<typeof equations> =>
  equations(bindings, { abcdefgh: TRIAD });

export const triad = (): Equations => inTriad()`
  eta_ab = delta_ab
  metric eta_ab
  volume = levi^abc levi_ijk B_a^i B_b^j B_c^k / 6
  coframe^a_i = levi^abc levi_ijk B_b^j B_c^k / (2 volume)
  DOmega_a = B_a^k d_k(Omega)
  Dlapse_a = B_a^k d_k(lapse)
  DDOmega_ab = sym(B_a^k d_k(DOmega_b) - Nhat_ac levi^cd_b DOmega_d)
  DDlapse_ab = sym(B_a^k d_k(Dlapse_b) - Nhat_ac levi^cd_b Dlapse_d)

  # The physical stress-energy in the triad, over Ω². A scalar field falls off no faster.
  density = rho / Omega**2
  current_a = B_a^i S_i / Omega
  stress_ab = B_a^i B_b^j S_ij
`;

/** They need `expansion` and `rotation_a`: the lapse times the trace K̃, and times the triad's spin. */
export const evolution = (): Equations => inTriad()`
  fields B_a^i, Khat_(ab)
  axial fields Nhat_(ab)

  # (40) to (42)
  dt(B_a^i) = beta^k d_k(B_a^i) - B_a^k d_k(beta^i)
    - (lapse Khat_a^b + levi_a^cb rotation_c) B_b^i - expansion / 3 B_a^i
  dt(Nhat_ab) = beta^k d_k(Nhat_ab) + tracefree(sym(
    levi_b^cd (2 Nhat_ac rotation_d + Khat_ac Dlapse_d - lapse B_c^k d_k(Khat_da))
    + 2 lapse Khat^c_a Nhat_bc - expansion / 3 Nhat_ab - B_a^k d_k(rotation_b)))
  dt(Khat_ab) = beta^k d_k(Khat_ab) + tracefree(sym(
    levi_b^cd (2 Khat_ac rotation_d + lapse B_c^k d_k(Nhat_da))
    - 2 lapse Nhat^c_a Nhat_bc - expansion / 3 Khat_ab + DDlapse_ab
    - 2 lapse (DDOmega_ab + meanCurvature / 3 Khat_ab) / Omega + 8 pi lapse stress_ab))

  # (43) to (45)
  constraint torsion_a^i = levi_a^bc B_b^k d_k(B_c^i) - Nhat_a^b B_b^i
  constraint divergence_a = B^bk d_k(Nhat_ab)
  constraint momentum_a = B^bk d_k(Khat_ab) + levi_a^bc Khat_b^d Nhat_dc
    - 2 Khat_ab DOmega^b / Omega + 8 pi current_a
`;

/** The normal of the coordinate spheres, and their mean curvature. */
export const spheres = (): Equations => inTriad()`
  across_a = B_a^i x_i
  s_a = across_a / sqrt(across_b across^b)
  kappa = B^ak d_k(s_a)
`;

export const hamiltonian = (): Equations => inTriad()`
  # (38)
  violation = Omega DDOmega^a_a - 3/2 DOmega_a DOmega^a + meanCurvature**2 / 6
    - Omega**2 ((Khat_ab Khat^ab + Nhat_ab Nhat^ab) / 4 + 4 pi density)
`;

/** What is solved in each stage. On the inner face, Ω and the lapse have the values of their rates. */
export const gauge = (spin: Bindings[string] = [0, 0, 0]): Equations => inTriad({ spin })`
  ${triad()}
  ${spheres()}
  ${hamiltonian()}

  solve(Omega) = violation
  outer(Omega) = Omega

  # (46) and (78), which makes t the retarded time at scri.
  solve(lapse) = Omega DDlapse^a_a - 3 DOmega^a Dlapse_a + lapse DDOmega^a_a
    - Omega lapse ((Nhat_ab Nhat^ab + 3 Khat_ab Khat^ab) / 2 + 4 pi (3 density + stress^a_a))
  outer(lapse) = lapse - meanCurvature r / 3

  # The inner face turns with the frames that a slowly spinning hole drags. Held still, it would wind
  # up the coordinates and the triad. The rate is given: read from Khat, it feeds an instability.
  dragging^i = -2 delta^il levi_ljk spin^j x^k (Omega / r)**3

  # (49), (51), (52) and (76). (77) keeps the area of scri, and has the other sign in the paper.
  drive_a = Khat_ab (Dlapse^b + 2 lapse DOmega^b / Omega)
    - lapse (levi_a^bc Khat_b^d Nhat_dc + 8 pi current_a)
  Dpsi_a = B_a^k d_k(psi)
  Dzeta_ab = B_a^k d_k(zeta_b)
  solve(psi) = B^ak d_k(Dpsi_a) + Nhat^ab (Dzeta_ab + lapse Khat_ab)
  solve(zeta_a) = B^bk d_k(Dzeta_ba) - Nhat_ab Dpsi^b + levi_a^bc Nhat_c^d Dzeta_db + drive_a
  inner(psi) = psi
  outer(psi) = psi
  inner(zeta_a) = zeta_a - coframe_ai dragging^i / 2
  outer(zeta_a) = 4 (zeta_a - s_a s^b zeta_b) / r + s_a (Dzeta^b_b + lapse kappa)

  # (58) and (55). The inner face keeps its area: with a fixed shift it would peel off the horizon.
  solve(beta^i) = B^ak d_k(B_a^l d_l(beta^i)) + (2 drive^a - B^ak d_k(expansion) / 3) B_a^i
    + 2 (lapse Khat^ab + expansion / 3 delta^ab) B_a^k d_k(B_b^i)
  inner(beta^i) = beta^i - dragging^i + (2/3 expansion - lapse Khat_bc s^b s^c) s^a B_a^i / kappa
  outer(beta^i) = beta^i + lapse s^a B_a^i
`;
