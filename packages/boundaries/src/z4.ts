/** Constraint-preserving conditions for first-order Z4 (Bona, Ledvinka, Palenzuela and Žáček 2005). */
import { slicingSpeed } from '@lapse/characteristics';
import { equations, type Equations, type Expr, type RHS, type System } from '@lapse/core';
import { field, mapTensor, substituteFields, withRespectTo } from '@lapse/tensor';
import { hasShift } from './fit.js';
import { ratesOf } from './rates.js';
import { WaveProjectors } from './wave-projectors.js';

/** The face, and the rates with which Θ and Z are advected out through it. */
const advection = (normal: readonly Expr[]): Equations => equations({ normal })`
  metric gamma
  outward_i = delta_ij normal^j
  n_i = outward_i / sqrt(outward_j outward^j)
  q_ij = gamma_ij - n_i n_j
  zeta = ricciOrdering

  curlD_klij = antisym_kl(d_k(D_lij))
  dZ_ki = d_k(Z_i) + antisym(d_i(A_k))
    + gamma^rs (curlD_ikrs + (zeta - 1) curlD_rksi + (zeta + 1) curlD_risk)
  ThetaOut = beta^k d_k(Theta) - alpha n^k d_k(Theta)
  ZOut_i = beta^k d_k(Z_i) - alpha n^k dZ_ki
`;

/** The paper's change of basis, for its seven incoming fields. */
function withoutShift(system: System, normal: readonly Expr[]): RHS {
  const minusM = withRespectTo(field('Theta'))(system.scalar('Khat'));
  const conditions = equations({ minusM, gaugeSpeed: slicingSpeed(system) })`
    ${advection(normal)}
    f = (gaugeSpeed / alpha)**2
    mu = less(0, abs(minusM + 2), (-minusM f - 2) / (f - 1), 2)
    ThetaRate = ThetaOut
    ZRate_i = ZOut_i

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

/** Three more fields come in, whose form depends on the gauge; the projectors find them. */
function withShift(system: System, normal: readonly Expr[]): RHS {
  const waves = new WaveProjectors(system, normal);
  const outgoing = waves.withoutIncomingLight();
  const [ThetaLeft, ZLeft] = ['Theta', 'Z_i'].map((term) =>
    mapTensor(
      system.quantity(term),
      substituteFields((name) => outgoing.get(name)),
    ),
  );
  const wanted = equations({ ThetaLeft, ZLeft })`
    ${advection(normal)}
    ThetaRate = ThetaOut - ThetaLeft
    ZRate_i = ZOut_i - ZLeft_i

    # The incoming wave that carries these. For the outgoing null vector l, its four-metric is made
    # of l l, q and l across alone (Kreiss and Winicour 2006); other choices grow along the face.
    along = -(ThetaRate + n^i ZRate_i) / 2
    across_i = -q^k_i ZRate_k
    moreShift_i = -along n_i - across_i
    moreMetric_ij = along n_i n_j + (n^k ZRate_k - ThetaRate) q_ij + 2 sym(n_i across_j)

    ARate_i = -along / 2 n_i
    BRate_i^j = alpha n_i moreShift^j
    DRate_kij = n_k moreMetric_ij / 2
    KRate_ij = sym(n_i moreShift_j) - moreMetric_ij / 2
  `;
  return waves.withIncoming(ratesOf(system, wanted));
}

/** Θ and Z are advected outwards, and incoming gauge waves and gravitational waves are held fixed. */
export const z4Rates = (system: System, normal: readonly Expr[]): RHS =>
  (hasShift(system) ? withShift : withoutShift)(system, normal);
