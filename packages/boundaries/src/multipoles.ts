/**
 * Outgoing conditions of any order for Θ and Z, as differential equations on the boundary. With w₀
 * for a constraint, wₖ₊₁ = (∂t + ∂ᵣ + (2k + 1) / r) wₖ, and w_L = 0 lets every multipole below L
 * leave without reflection. The wave equation rids the rates of the wₖ of normal derivatives.
 */
import { equations, type EquationSet, type Expr, type RHS, type System } from '@lapse/core';
import { Scope, type ExprOf, type Tensor } from '@lapse/tensor';

const ordersBelow = (multipoles: number): number[] =>
  Array.from({ length: Math.max(0, multipoles - 1) }, (_, at) => at + 1);

/** The fields w₁ to w_L₋₁, which change on the boundary alone. */
export const multipoleFields = (multipoles: number): EquationSet[] =>
  ordersBelow(multipoles).map((k) => ({
    equations: equations`
      fields ThetaOut, ZOut_i
      dt(ThetaOut) = 0
      dt(ZOut_i) = 0
    `,
    suffix: String(k),
    undamped: ['ThetaOut', 'ZOut'],
  }));

/** wₖ for Θ and for Z. */
export function multipoleTerms(system: System, multipoles: number, k: number): Tensor[] {
  if (k >= multipoles) return ['0', '0 Z_i'].map((term) => system.quantity(term));
  const terms = k === 0 ? ['Theta', 'Z_i'] : [`ThetaOut${k}`, `ZOut${k}_i`];
  return terms.map((term) => system.quantity(term));
}

/** `face` defines the speed `light`, and `spread`, which is 1/r on a sphere and 0 on a plane. */
export function multipoleRates(
  system: System,
  multipoles: number,
  normal: readonly Expr[],
  face: Scope,
): RHS {
  const [light, spread] = ['light', 'spread'].map((name) => face.evaluate(name));
  const rates = ordersBelow(multipoles).flatMap((k) => {
    const [below, own, above] = [k - 1, k, k + 1].map((order) =>
      multipoleTerms(system, multipoles, order).flatMap(({ components }) => components),
    );
    return own.map((w, at) => {
      const bindings = { k, normal, light, spread, w, below: below[at], above: above[at] };
      const rate = new Scope(equations(bindings)`
        alongFace = (delta^ij - normal^i normal^j) d_ij(below) - 2 spread normal^i d_i(below)
        rate = light / 2 (above + alongFace + k (k - 1) spread**2 below - 2 k spread w)
      `).evaluate('rate');
      return [(w as ExprOf<'field'>).name, rate.components[0]] as const;
    });
  });
  return new Map(rates);
}
