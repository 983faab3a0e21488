/** A frame with a Weyl connection on a line times a sphere, in the signature − + + +. */
import { equations, type Equations } from '@lapse/core';
import { SPINOR, type Space } from '@lapse/tensor';

/** The directions θ and φ are those of the unit sphere. Each leg starts out along its namesake. */
export const DIRECTIONS: Space = { name: 'the directions in space', labels: ['x', 'θ', 'φ'] };

export const LETTERS: Record<string, Space> = {
  abcde: { name: 'the frame', labels: ['x', 'θ', 'φ', 't'] },
  ijk: { name: 'the spatial frame', labels: ['x', 'θ', 'φ'] },
  μν: { name: 'the directions', labels: ['x', 'θ', 'φ', 't'] },
  pqsu: DIRECTIONS,
  PQ: { name: 'the sphere', labels: ['θ', 'φ'] },
  ABCDE: SPINOR,
};

/**
 * The conformal Gauss gauge is built in: the time leg is ∂t, and the connection and the Schouten tensor
 * have no part along it. The connection, ∇_a e_c = G_a^b_c e_b, is counted from that of the unit sphere.
 */
export const geometry = (): Equations => equations({}, LETTERS)`
  eta_ab = delta_ab - 2 delta_at delta_bt
  metric eta_ab
  frame_a^μ = delta_at delta^μ_t + delta_a^i c_i^μ
  G_a^b_c = delta_a^i (turn_i^b_c + f_i delta^b_c)
  schouten_ab = delta_a^i P_ib

  area_ab = delta_aθ delta_bφ - delta_aφ delta_bθ
  riemann^c_dab = area^c_d area_μν frame_a^μ frame_b^ν
    + 2 antisym_ab(frame_a^μ eth_μ(G_b^c_d) + G_a^c_e G_b^e_d - G_a^e_b G_e^c_d)
  weyl^c_dab = riemann^c_dab
    - 2 antisym_ab(delta^c_a schouten_bd - delta^c_d schouten_ab - eta_da schouten_b^c)

  # The soldering forms, and the generators of Lorentz transformations.
  solder^aA_B = pauli^aA_B + delta^a_t delta^A_B
  Sigma^abA_B = antisym_ab((pauli^aA_C - delta^a_t delta^A_C) solder^bC_B)

  # The Weyl tensor over Θ.
  rescaled^abcd = re(psi_ABCD Sigma^abAB Sigma^cdCD) / 2
`;
