/** What BSSN and Z4c share: γ_ij = γ̃_ij / χ and K_ij = (Ã_ij + γ̃_ij K / 3) / χ. A `t` is a tilde. */
import { equations, z, type Equations } from '@lapse/core';

export const conformalOptions = {
  chi_floor: z
    .number()
    .positive()
    .default(1e-6)
    .describe('the least value of χ, which vanishes at a puncture'),
};

/** The including system defines K, and evolves it and Γ̃ⁱ. Indices move with γ̃. */
export const conformalEquations = (floor: number): Equations => equations({ floor })`
  fields chi, gt_(ij), At_(ij), Gt^i
  metric gt

  export gamma_ij = gt_ij / chi
  export K_ij = (At_ij + K/3 gt_ij) / chi
  export Gamma^i = chi Gt^i + gt^ij d_j(chi) / 2

  C_kij = christoffel(gt)_kij
  C^k = gt^ij christoffel(gt)^k_ij
  constraint Z_i = gt_ij (Gt^j - C^j) / 2

  # The Ricci tensor. Taking one derivative from the evolved Gt makes the system hyperbolic.
  Rt_ij = -1/2 gt^kl d_kl(gt_ij)
    + sym(gt_ki d_j(Gt^k) + C^k C_ijk + christoffel(gt)^kl_i (2 C_jkl + C_klj))
  dlog_i = d_i(chi) / chi
  DDchi_ij = D_i(d_j(chi)) / chi
  R_ij = Rt_ij + DDchi_ij / 2 - dlog_i dlog_j / 4 + (gt^kl DDchi_kl / 2 - 3/4 dlog_k dlog^k) gt_ij

  # The second covariant derivative of the lapse, with respect to gamma.
  DDalpha_ij = D_i(d_j(alpha)) + sym(dlog_i d_j(alpha)) - dlog^k d_k(alpha) / 2 gt_ij

  AA_ij = At_ik At^k_j
  AA = gt^ij AA_ij
  expansion = d_k(beta^k)

  dt(chi) = beta^k d_k(chi) + 2/3 chi (alpha K - expansion)
  dt(gt_ij) = Lie(beta, gt_ij, -2/3) - 2 alpha At_ij
  dt(At_ij) = Lie(beta, At_ij, -2/3) + alpha (K At_ij - 2 AA_ij)
    + chi tracefree(alpha (R_ij - 8 pi S_ij) - DDalpha_ij)

  # The terms that the equations for the trace and for Gt have in both systems.
  focusing = alpha (AA + K**2 / 3 + 4 pi (chi gt^ij S_ij + rho)) - chi gt^ij DDalpha_ij
  GtSource^i = gt^jk d_jk(beta^i) + 1/3 gt^ij d_j(expansion) - C^j d_j(beta^i) + 2/3 expansion C^i
    - At^ij (2 d_j(alpha) + 3 alpha dlog_j)
    + 2 alpha (christoffel(gt)^i_jk At^jk - 8 pi gt^ij S_j)

  limit(chi) = max(chi, floor)
  project(gt_ij) = det(gt)**(-1/3) gt_ij
  project(At_ij) = tracefree(At_ij)
`;

export const conformalInitial = equations`
  export chi = det(gamma)**(-1/3)
  export gt_ij = chi gamma_ij
  export At_ij = chi (K_ij - K/3 gamma_ij)
  export Gt^k = inverse(gt)^ij christoffel(gt)^k_ij
`;
