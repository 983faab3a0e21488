/**
 * The metric is ψ⁴ [e^(2q) (dρ² + dz²) + ρ² (dφ + a_A dx^A)²]. The variables are those of Ames,
 * Andréasson and Rinne (2021), whose W̃, X̃, Ẽ^r, B̃ and Q are ρ times W, X_z, E_r, twist_rz and Q_z here.
 * Their s = q/ρ is the radial part of a vector: with another ρ taken out, the axis would be unstable.
 * The potential a_A is pure gauge
 * but for the twist E and B, so the 3+1 view leaves it out, and exports the twist.
 */
import { equations, type Equations } from '@lapse/core';
import { constant, LOWER, tensor, type Bindings, type Space } from '@lapse/tensor';
import { conversions, LETTERS as PLANAR_LETTERS } from '../z211/regular.js';

/** For a field that is odd in z, and a scalar otherwise. */
const VERTICAL: Space = { name: 'the vertical', labels: ['z'] };

const HORIZONTAL: Space = { name: 'the horizontal plane', labels: ['x', 'y'] };

export const LETTERS = { ...PLANAR_LETTERS, V: VERTICAL, J: HORIZONTAL };

export const bindings = (): Bindings => ({
  ...conversions(),
  upright: tensor([{ space: VERTICAL, up: true }], () => constant(1)),
  vertical: tensor([{ space: VERTICAL, up: false }], () => constant(1)),
  up: tensor([LOWER], (i) => constant(Number(i === 2))),
});

/** Every export is a polynomial in x and y, so it holds on both sides of the axis. */
export const variables = (): Equations => equations(bindings(), LETTERS)`
  fields psi, edge, alpha, P, Q_V, s_J, W, U, X_V, E_P, twist_[PQ]

  out_i = x_i - z up_i
  around_i = delta_ij xi^j
  q = delta^J_i x^i s_J
  X = upright^V X_V
  Q = upright^V Q_V
  export Omega2 = psi**4 exp(2 q)

  export gamma_ij = Omega2 delta_ij + (psi**4 - Omega2) / max(radius2, 1e-100) around_i around_j
  export beta^i = delta^ij (d_j(P) + d_z(Q) out_j + (Q + delta^kl out_k d_l(Q) - 2 d_z(P)) up_j)

  Kphi = -(U + 2 radius2 W) / (3 psi**6)
  export twistE_i = Omega2 / psi**7 cartesian_i^P E_P
  export twistB_ij = Omega2 / psi**7 cartesian_i^P cartesian_j^Q twist_PQ
  export K_ij = Kphi gamma_ij + psi**4 sym(around_i twistE_j)
    + Omega2 / psi**6 (W out_i out_j + (U + radius2 W) up_i up_j + 2 X sym(out_i up_j))
  export K = 0

  # K_ij K^ij, and what the twist adds to the curvature of the slice.
  export shear = 2 / psi**12 ((U + radius2 W / 2)**2 / 3 + radius2 (radius2 W**2 / 4 + X**2))
    + radius2 psi**4 / (2 Omega2) delta^ij twistE_i twistE_j
  export swirl = (radius2 levi^PQ twist_PQ)**2 / (8 psi**10)
  export bending = delta^AB d_AB(q)

  # Its integral with the flat volume element is the mass (Dain 2008).
  export massDensity = (delta^ij d_i(psi) d_j(psi) / psi**2
    + Omega2 (shear + swirl + 16 pi rho) / 8) / (2 pi)
`;

/** For data whose half-planes are conformally flat in these coordinates, and whose slice is maximal. */
export const initialVariables = (): Equations => equations(bindings(), LETTERS)`
  lambda2 = gamma_ij xi^i xi^j
  tilt_A = gamma_ij xi^i basis^j_A / lambda2
  lift^i_A = basis^i_A - tilt_A xi^i
  H_AB = gamma_ij lift^i_A lift^j_B
  chi_AB = psi**6 K_ij lift^i_A lift^j_B / H_xx

  export psi = sqrt(sqrt(lambda2 / radius2))
  export edge = psi
  export s_J = log(H_xx / psi**4) / (2 radius2) delta_Ji x^i
  export W = (chi_xx - psi**6 K_ij xi^i xi^j / lambda2) / radius2
  export U = chi_zz - chi_xx
  export X_V = chi_xz / radius vertical_V
  export E_P = 2 psi**7 / H_xx stored_P^A K_ij xi^i lift^j_A / lambda2
  export twist_PQ = psi**7 / (radius H_xx) levi^AB basis^i_A d_i(tilt_B) levi_PQ
`;
