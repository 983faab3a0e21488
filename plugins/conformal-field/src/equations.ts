/** The generalized conformal field equations for vacuum (Friedrich 1995), for the metric Θ² g. */
import { equations, type Equations } from '@lapse/core';
import { geometry, LETTERS } from './geometry.js';

/** The run ends when −g^tt has fallen to this, as the steps would otherwise shrink for ever. */
const NEARLY_NULL = 1e-4;

/** Four tensors vanish for a solution. Their parts along the time leg are the evolution equations. */
const structure = (): Equations => equations({}, LETTERS)`
  fields c_i^μ, turn_i_[ab], f_i, P_ia
  complex fields psi_(ABCD)

  # The Weyl spinor is differentiated with the metric connection.
  boost_abc = 2 antisym_bc(eta_ac delta_b^i f_i)
  omega_a^A_B = (delta_a^i turn_ibc + boost_abc) Sigma^bcA_B / 4
  slope_aABCD = frame_a^μ eth_μ(psi_ABCD) - 4 sym_ABCD(omega_a^E_A psi_BCDE)

  T_ab^μ = 2 antisym_ab(frame_a^ν eth_ν(frame_b^μ) - G_a^c_b frame_c^μ)
  Z_cdab = weyl_cdab - Theta rescaled_cdab
  U_abc = 2 antisym_ab(frame_a^μ eth_μ(schouten_bc) - G_a^d_b schouten_dc - G_a^d_c schouten_bd)
    - h^d rescaled_dcab
  export bianchi_ABCD = solder^a_AE slope_a^E_BCD

  implicit(c_i^μ) = T_ti^μ
  implicit(turn_iab) = antisym_ab(Z_abti)
  implicit(f_i) = Z^a_ati / 4
  implicit(P_ia) = U_tia
  implicit(psi_ABCD) = sym(bianchi_ABCD)

  constraint torsion_ij^μ = T_ij^μ
  constraint curvature_abij = Z_abij
  constraint cotton_ija = U_ija
  constraint divergence_AB = bianchi^C_CAB
`;

/** Along each conformal geodesic Θ is quadratic, and h = Θ f + dΘ is linear. */
const factor = (): Equations => equations({}, LETTERS)`
  fields Theta, h_a, bend
  dt(Theta) = h_t
  dt(h_a) = bend delta_at
  dt(bend) = 0
  constraint gradient_i = frame_i^μ eth_μ(Theta) + Theta f_i - h_i
`;

const measures = (): Equations => equations({ margin: NEARLY_NULL }, LETTERS)`
  raised^μν = eta^ab frame_a^μ frame_b^ν
  sphere_PQ = inverse(raised)_PQ
  export R = sqrt(sqrt(det(sphere)))
  export arealRadius = R / Theta

  export spacelike = -raised^tt - margin
  export maxSpeed = -(abs(raised^tx) + sqrt(raised^tx**2 - raised^tt raised^xx)) / raised^tt
  export maxAngularSpeed = -(abs(raised^tθ)
    + sqrt(raised^tθ**2 - raised^tt max(raised^θθ, raised^φφ))) / raised^tt
`;

export const fieldEquations = (): Equations => equations`
  ${geometry()}
  ${structure()}
  ${factor()}
  ${measures()}
`;
