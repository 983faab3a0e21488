/** Constraint-preserving conditions for Z4c (Ruiz, Hilditch and Bernuzzi 2011). */
import { equations, type Expr, type RHS, type System } from '@lapse/core';
import { field, withRespectTo, ZERO } from '@lapse/tensor';
import { ratesOf } from './rates.js';

/** The factor of one component in the right-hand side of another, if that is evolved. */
function response({ rates }: System, of: string, to: string): Expr {
  return withRespectTo(field(to))(rates.get(of) ?? ZERO);
}

/**
 * If `absorbing`, Θ and Z leave as spherical waves (the second-order conditions); otherwise they are
 * held fixed (first order). Every correction vanishes for a static solution, whatever its mass.
 */
export function z4cRates(system: System, normal: readonly Expr[], absorbing: boolean): RHS {
  const drive = response(system, 'beta^x', 'Gt^x');
  const bindings = {
    normal,
    absorbs: Number(absorbing),
    slicing: response(system, 'alpha', 'Khat'),
    drive: drive === ZERO ? 3 / 4 : drive,
    // With a shift that is not evolved, no wave comes in through Γ̃ⁱ.
    shifts: Number(system.rates.has('beta^x')),
  };
  const conditions = equations(bindings)`
    metric gt
    n_i = delta_ij normal^j
    s_i = n_i / sqrt(n_j n^j)
    spread = s^i x_i / r**2
    light = alpha sqrt(chi)

    ThetaRate = absorbs (beta^i d_i(Theta) - light (s^i d_i(Theta) + spread Theta))
    KhatRate = beta^i d_i(Khat) - sqrt(-chi slicing) (s^i d_i(Khat) + spread Khat)
    GtWave^i = beta^j d_j(Gt^i) - sqrt(4/3 drive) (s^j d_j(Gt^i) + spread Gt^i)
    GtRate^i = shifts GtWave^i + (1 - shifts) dt(Gt^i)

    # The incoming part of Z is steered through At, whose divergence is in dt(Z). The last two
    # terms leave the tangential extrinsic curvature to its own equation.
    ZWave_i = dt(Z_i) + absorbs (light (s^j d_j(Z_i) + spread Z_i) - beta^j d_j(Z_i))
    change = -2 sqrt(chi) s^i ZWave_i + 2/3 (KhatRate - dt(Khat)) + 1/3 (ThetaRate - dt(Theta))
    AtRate_ij = dt(At_ij) + 3/2 change tracefree(s_i s_j)
  `;
  return ratesOf(system, conditions);
}
