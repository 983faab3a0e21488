/**
 * Variables that are regular on the axis. Indices A, B, … are the coordinates x and z of the
 * half-plane y = 0. Indices P, Q, R label stored components, from which the leading power of the
 * radius is divided out, so that each is a smooth scalar under rotations.
 */
import { equations, formula, type Equations } from '@lapse/core';
import {
  constant,
  coordinates,
  LOWER,
  multiply,
  power,
  tensor,
  UPPER,
  ZERO,
  type Bindings,
  type Space,
  type Tensor,
} from '@lapse/tensor';

const HALF_PLANE: Space = { name: 'the half-plane', labels: ['x', 'z'] };
const STORED: Space = { name: 'stored components', labels: ['r', 'z'] };

export const LETTERS = { ABCEF: HALF_PLANE, PQR: STORED };

/** The tensors that carry components between space, the half-plane and storage. */
export function conversions(): Bindings {
  const [x, y] = coordinates;
  const radius = formula('sqrt(x^2 + y^2)');
  /** From one space to another, with a power of the radius on components that are odd. */
  const scaling = (rank: number, from: Space, to: Space, exponent: number): Tensor => {
    const slots = (space: Space, up: boolean): Tensor['slots'] => Array(rank).fill({ space, up });
    return tensor([...slots(to, false), ...slots(from, true)], (...index) => {
      const own = index.slice(0, rank);
      if (own.some((value, at) => value !== index[rank + at])) return ZERO;
      return power(radius, exponent * (own.filter((value) => value === 0).length % 2));
    });
  };
  const meridional = (i: number, P: number, scale: number): ReturnType<typeof formula> =>
    P === 0 ? multiply([x, y, ZERO][i], power(radius, scale)) : constant(Number(i === 2));
  return {
    radius2: formula('x^2 + y^2'),
    radius,
    full: scaling(1, STORED, HALF_PLANE, 1),
    stored: scaling(1, HALF_PLANE, STORED, -1),
    fullPair: scaling(2, STORED, HALF_PLANE, 1),
    storedPair: scaling(2, HALF_PLANE, STORED, -1),
    cartesian: tensor([LOWER, { space: STORED, up: true }], (i, P) => meridional(i, P, 0)),
    basis: tensor([UPPER, { space: HALF_PLANE, up: false }], (i, A) => meridional(i, A, -1)),
    radial: tensor([{ space: STORED, up: true }], (P) => constant(Number(P === 0))),
    xi: [multiply(-1, y), x, 0],
  };
}

/** The stored fields, the tensors of the half-plane that they stand for, and the 3+1 view. */
export const regularFields = (): Equations => equations(conversions(), LETTERS)`
  fields h_(PQ), s, a_P, k_(PQ), Y, e_P, f_[PQ], Theta, Z_P, Zphi
  fields dh_P_(QR), ds_P, dalpha_P

  hrr = radial^P radial^Q h_PQ
  export H_AB = fullPair_AB^PQ h_PQ
  export lambda = radius sqrt(hrr) exp(radius2 s)
  chi_AB = fullPair_AB^PQ k_PQ
  Kphi = chi_xx / hrr + radius2 Y
  E_A = full_A^P e_P
  export twist = levi^PQ f_PQ / 2
  B = radius twist
  Zplane_A = full_A^P Z_P
  D_ABC = (d_A(fullPair_BC^PQ) h_PQ + fullPair_BC^PQ full_A^R dh_RPQ) / 2
  lift^i_A = basis^i_A - full_A^P a_P xi^i

  hGradient_iPQ = cartesian_i^R dh_RPQ
  sGradient_i = cartesian_i^R ds_R
  alphaGradient_i = alpha cartesian_i^R dalpha_R

  dt(h_PQ) = -2 alpha k_PQ
  dt(s) = -alpha Y
  dt(a_P) = -alpha e_P
  dt(dh_RPQ) = stored_R^A d_A(dt(h_PQ))
  dt(ds_R) = stored_R^A d_A(dt(s))
  dt(dalpha_R) = stored_R^A d_A(dt(alpha) / alpha)
  dt(k_PQ) = storedPair_PQ^AB chiDot_AB
  dt(Y) = (KphiDot - dt(chi_xx / hrr)) / radius2
  dt(e_P) = stored_P^A (H_AB EDot^B - 2 alpha chi_AB E^B)
  dt(f_PQ) = BDot / radius levi_PQ
  dt(Z_P) = stored_P^A ZDot_A

  # H_AB dx^A dx^B + λ² (dφ + a_A dx^A)², in a form that is finite on the axis.
  around_i = delta_ij xi^j
  tilt_i = cartesian_i^P a_P
  stretch = exp(2 radius2 s)
  export gamma_ij = cartesian_i^P cartesian_j^Q h_PQ
    + hrr (delta_ij - d_i(z) d_j(z) - d_i(radius2) d_j(radius2) / 4)
    + hrr (stretch - 1) / max(radius2, 1e-100) around_i around_j
    + hrr stretch (2 sym(around_i tilt_j) + radius2 tilt_i tilt_j)
  export K_ij = -dt(gamma_ij) / (2 alpha)
`;

export const regularInitial = (): Equations => equations(conversions(), LETTERS)`
  lambda2 = gamma_ij xi^i xi^j
  tilt_A = gamma_ij xi^i basis^j_A / lambda2
  lift^i_A = basis^i_A - tilt_A xi^i
  H_AB = gamma_ij lift^i_A lift^j_B
  chi_AB = K_ij lift^i_A lift^j_B
  slope^i_P = stored_P^A basis^i_A

  export h_PQ = storedPair_PQ^AB H_AB
  export s = log(lambda2 / (radius2 H_xx)) / (2 radius2)
  export a_P = stored_P^A tilt_A
  export k_PQ = storedPair_PQ^AB chi_AB
  export Y = (K_ij xi^i xi^j / lambda2 - chi_xx / H_xx) / radius2
  export e_P = 2 stored_P^A K_ij xi^i lift^j_A / lambda2
  export f_PQ = levi^AB basis^i_A d_i(tilt_B) / (radius sqrt(det(H))) levi_PQ
  export dh_RPQ = slope^i_R d_i(h_PQ)
  export ds_R = slope^i_R d_i(s)
  export dalpha_R = slope^i_R d_i(alpha) / alpha
`;
