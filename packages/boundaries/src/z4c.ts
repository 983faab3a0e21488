/** Constraint-preserving conditions for Z4c (Ruiz et al. 2011; Hilditch et al. 2013). */
import { equations, type Equations, type Expr, type RHS, type System } from '@lapse/core';
import { field, withRespectTo, ZERO } from '@lapse/tensor';
import type { Surface } from './fit.js';
import { multipoleRates, multipoleTerms } from './multipoles.js';
import { ratesOf } from './rates.js';

export interface Z4cChoices {
  /** L in Ruiz et al.: 0 holds Θ and Z fixed, and with 1 they leave as spherical waves. */
  readonly multipoles: number;
  /** A sphere is centred on the origin. */
  readonly surface: Surface;
}

/** The factor of one component in the right-hand side of another, if that is evolved. */
function response({ rates }: System, of: string, to: string): Expr {
  return withRespectTo(field(to))(rates.get(of) ?? ZERO);
}

/** The vector and tensor parts on the face: equations 23 to 25 of Hilditch et al. */
const tangentialChanges = (): Equations => equations`
  derivative Dphysical of gamma
  q^i_j = delta^i_j - s^i s_j

  # The curl of the shift obeys a wave equation of its own, and leaves.
  curlWave_ji = 2 antisym_ji(gt_il (s^k d_kj(beta^l) + transverse d_j(Gt^l)))
  GtAcross^i = -q^ik s^j curlWave_jk

  # No gravitational wave comes in: Ψ₀ = 0.
  curlK_kij = Dphysical_k(K_ij) - sym_ij(Dphysical_i(K_jk))
  incoming_ij = dt(K_ij) - Lie(beta, K_ij) + Dphysical_i(d_j(alpha))
    + alpha chi K_ik K^k_j + light s^k curlK_kij
  AtAcross_ij = -2 sqrt(chi) sym(s_i q^k_j ZWave_k)
    - chi (q^k_i q^l_j - q_ij q^kl / 2) incoming_kl
`;

/** Spherical symmetry has no such parts, and compiles sooner without them. */
const noTangentialChanges = (): Equations => equations`
  GtAcross^i = 0
  AtAcross_ij = 0
`;

/**
 * `normal` is the flat unit normal, and may vary along the face. Every change to a right-hand side
 * vanishes for a static spherical solution, whatever its mass.
 */
export function z4cRates(
  system: System,
  normal: readonly Expr[],
  { multipoles, surface }: Z4cChoices,
): RHS {
  const drive = response(system, 'beta^x', 'Gt^x');
  const [ThetaOut, ZOut] = multipoleTerms(system, multipoles, 1);
  const bindings = {
    normal,
    ThetaOut,
    ZOut,
    absorbs: Number(multipoles > 0),
    // The paper's factor of 2 lets waves along a face grow.
    steering: surface === 'symmetric sphere' ? 2 : 1,
    curved: Number(surface !== 'plane'),
    slicing: response(system, 'alpha', 'Khat'),
    drive: drive === ZERO ? 3 / 4 : drive,
    // With a shift that is not evolved, no wave comes in through Γ̃ⁱ.
    shifts: Number(system.rates.has('beta^x')),
  };
  const conditions = equations(bindings)`
    ${surface === 'symmetric sphere' ? noTangentialChanges() : tangentialChanges()}
    metric gt
    n_i = delta_ij normal^j
    s_i = n_i / sqrt(n_j n^j)
    spread = curved s^i x_i / r**2
    light = alpha sqrt(chi)
    transverse = sqrt(drive)

    ThetaRate = absorbs (beta^i d_i(Theta) - light (s^i d_i(Theta) + spread Theta - ThetaOut))
    KhatRate = beta^i d_i(Khat) - sqrt(-chi slicing) (s^i d_i(Khat) + spread Khat)
    GtWave^i = beta^j d_j(Gt^i) - sqrt(4/3 drive) (s^j d_j(Gt^i) + spread Gt^i)
    GtRate^i = dt(Gt^i) + shifts (s^i s_j (GtWave^j - dt(Gt^j)) + GtAcross^i)

    # The incoming part of Z is steered through At, whose divergence is in dt(Z). The last two
    # terms of the change leave the tangential extrinsic curvature to its own equation.
    ZWave_i = dt(Z_i)
      + absorbs (light (s^j d_j(Z_i) + spread Z_i - ZOut_i) - beta^j d_j(Z_i))
    change = -steering sqrt(chi) s^i ZWave_i + 2/3 (KhatRate - dt(Khat)) + 1/3 (ThetaRate - dt(Theta))
    AtRate_ij = dt(At_ij) + 3/2 change tracefree(s_i s_j) + AtAcross_ij
  `;
  const higher = multipoleRates(system, multipoles, normal, system.scope(conditions));
  return new Map([...ratesOf(system, conditions), ...higher]);
}
