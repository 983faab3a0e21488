/** Constraint-preserving conditions for first-order Z4 (Bona, Ledvinka, Palenzuela and Žáček 2005). */
import { slicingSpeed } from '@lapse/characteristics';
import { equations, type Expr, type RHS, type System } from '@lapse/core';
import { field, withRespectTo } from '@lapse/tensor';
import { ratesOf } from './rates.js';

/**
 * Seven fields come in. Θ and Z are advected outwards, and the gauge wave and the two gravitational
 * waves are held fixed. The changes to K, A and D leave all other characteristic fields alone.
 */
export function z4Rates(system: System, normal: readonly Expr[]): RHS {
  const minusM = withRespectTo(field('Theta'))(system.scalar('Khat'));
  const conditions = equations({ normal, minusM, gaugeSpeed: slicingSpeed(system) })`
    metric gamma
    outward_i = delta_ij normal^j
    n_i = outward_i / sqrt(outward_j outward^j)
    q_ij = gamma_ij - n_i n_j
    zeta = ricciOrdering
    f = (gaugeSpeed / alpha)**2
    mu = less(0, abs(minusM + 2), (-minusM f - 2) / (f - 1), 2)

    curlD_klij = antisym_kl(d_k(D_lij))
    dZ_ki = d_k(Z_i) + antisym(d_i(A_k))
      + gamma^rs (curlD_ikrs + (zeta - 1) curlD_rksi + (zeta + 1) curlD_risk)
    ThetaRate = -alpha n^k d_k(Theta)
    ZRate_i = -alpha n^k dZ_ki

    # How fast the incoming waves would change without a condition.
    VDot_i = gamma^rs (dt(D_irs) - dt(D_rsi)) - dt(Z_i)
    G = sqrt(f) (gamma^ij dt(K_ij) - mu dt(Theta)) - n^i (dt(A_i) + (2 - mu) VDot_i)
    wave_ij = dt(K_ij) - n^k (dt(D_kij) - (1 + zeta) sym_ij(dt(D_ijk)))
    L_ij = (q^k_i q^l_j - q_ij q^kl / 2) wave_kl

    moreTheta = ThetaRate - dt(Theta)
    moreZ_i = ZRate_i - dt(Z_i)
    moreZ = n^i moreZ_i
    moreD_ij = (G / (2 f) - moreZ) n_i n_j - 2 sym(n_i q^k_j moreZ_k) + (moreZ q_ij + L_ij) / 2

    ARate_i = dt(A_i) + G / 2 n_i
    DRate_kij = dt(D_kij) + n_k moreD_ij
    KRate_ij = dt(K_ij) + ((mu - 1) moreTheta - G / (2 sqrt(f))) n_i n_j
      + (moreTheta q_ij - L_ij) / 2
  `;
  return ratesOf(system, conditions);
}
