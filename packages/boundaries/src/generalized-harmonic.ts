/** Constraint-preserving conditions for the generalized harmonic system, after Lindblom et al. (2006). */
import { equations, type Expr, type RHS, type System } from '@lapse/core';
import { ratesOf } from './rates.js';

/**
 * The incoming field u = Π − sⁱ Φᵢ has ten components. Four are steered so that the gauge constraint
 * leaves as a spherical wave. The others change as they would in an outgoing wave.
 */
export function harmonicRates(system: System, normal: readonly Expr[]): RHS {
  const conditions = equations({ normal })`
    metric gamma
    metric psi_ab
    outward_i = delta_ij normal^j
    s_i = outward_i / sqrt(outward_j outward^j)

    # Waves leave along the radius, so that faces that meet in an edge ask for the same.
    radial_i = d_i(r)
    ray_i = radial_i / sqrt(radial_j radial^j)
    spread = ray^i radial_i / r

    # The outgoing and incoming null normals, and the metric of the face.
    unit_a = psi_ai s^i
    l_a = (unit_a - alpha d_a(t)) / sqrt(2)
    k_a = (-unit_a - alpha d_a(t)) / sqrt(2)
    P_ab = psi_ab + 2 sym(l_a k_b)

    radiative_ab = 2 (spread dt(psi_ab) - dt(Pi_ab) + ray^i dt(Phi_iab)) / (1 + ray^i s_i)
    gaugeWave_a = dt(gauge_a) + alpha (ray^i d_i(gauge_a) + spread gauge_a) - beta^i d_i(gauge_a)
    J_a = k_a radiative^b_b / 2 - k^b radiative_ab - sqrt(2) gaugeWave_a
    change_ab = radiative_ab + l^c J_c P_ab - 2 sym(l_a P_b^c J_c) + k^c J_c l_a l_b

    PiRate_ab = dt(Pi_ab) + change_ab / 2
    PhiRate_iab = dt(Phi_iab) - s_i change_ab / 2
  `;
  return ratesOf(system, conditions);
}
