/** Primitive variables from conserved ones, as a root in z = W v (Galeazzi et al. 2013). */
import { formula, type Expr } from '@lapse/core';
import { ZERO } from '@lapse/tensor';
import { internalEnergy, type EquationOfState } from './equation-of-state.js';
import { bracketedRoot } from './root.js';

const STEPS = 8;

/** D is ρ W; q and s are the energy without rest mass and the size of the momentum, over D. */
export type Recovery = {
  /** Never above the bound that the recovery was made with, whatever the input. */
  properSpeed(D: Expr, q: Expr, s: Expr): Expr;
  specificEnergy(z: Expr, D: Expr, q: Expr, s: Expr): Expr;
};

export function recovery(eos: EquationOfState, bound: number): Recovery {
  const specificEnergy: Recovery['specificEnergy'] = (z, D, q, s) => {
    const known = { z, D, q, s, W: formula('sqrt(1 + z^2)', { z }) };
    const left = formula('W * q - z * s + z^2 / (1 + W)', known);
    return internalEnergy(eos, formula('D / W', known), left);
  };
  const properSpeed: Recovery['properSpeed'] = (D, q, s) => {
    const mismatch = (z: Expr): Expr =>
      formula('z - s / (1 + gamma * e)', { z, s, gamma: eos.gamma, e: specificEnergy(z, D, q, s) });
    // The enthalpy is at least 1, and no gas is faster than dust of the same energy and momentum.
    const dust = eos.eos === 'polytrope' ? 's' : 's / sqrt(max(1, (1 + q)^2 - s^2))';
    return bracketedRoot(mismatch, [ZERO, formula(`min(${dust}, bound)`, { q, s, bound })], STEPS);
  };
  return { properSpeed, specificEnergy };
}
