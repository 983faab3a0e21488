/**
 * The boundary of Friedrich and Nagy (1999). In their gauge only Ψ₀ and Ψ₄ cross z = constant, so
 * holding the incoming one is all that a face needs, and the constraints need nothing.
 */
import { equations, type Expr, type RHS, type System } from '@lapse/core';
import { ratesOf } from './rates.js';

const LETTERS = { PQUV: { name: 'the plane', labels: ['x', 'y'] } };

/** `normal` is ± the z axis. */
export function frameRates(system: System, normal: readonly Expr[]): RHS {
  const conditions = equations({ side: normal[2] }, LETTERS)`
    quarterTurn_PQ = side (delta_Py delta_Qx - delta_Px delta_Qy)
    wave_PQ = dt(E_PQ) + sym(quarterTurn_PU delta^UV dt(B_VQ))
    incoming_PQ = wave_PQ - delta_PQ delta^UV wave_UV / 2

    ERate_PQ = dt(E_PQ) - incoming_PQ / 2
    BRate_PQ = dt(B_PQ) + sym(quarterTurn_PU delta^UV incoming_VQ) / 2
  `;
  return ratesOf(system, conditions);
}
