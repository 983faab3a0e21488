/**
 * Restoring forces of the size of the truncation error, for systems that leave some modes without
 * any. Around an axis or a centre, differencing errors would push those modes away at a rate near 1/r.
 */
import type { System } from '@lapse/core';
import { POSITION, span } from '@lapse/kernels';
import {
  add,
  field,
  linear,
  multiply,
  negate,
  partialOfOrders,
  power,
  subtract,
  sum,
  symbol,
  ZERO,
  type Expr,
} from '@lapse/tensor';
import type { Scheme } from './scheme.js';

/**
 * In units of 1/h²: the force on the shortest wave, and on irregularity at the first point. With
 * less, ADM has growing modes at the first points; more would shorten the time step.
 */
const [ON_ROUGHNESS, ON_IRREGULARITY] = [4, 16];

/** Terms to add to the lowered rates, by component. */
export function stiffening(scheme: Scheme, system: System): Map<string, Expr> {
  const terms = new Map<string, Expr>();
  if (scheme.options.symmetry.rotations.length === 0) return terms;
  for (const { set } of system.members) {
    if (!set.stiffened) continue;
    const { tensor, through } = set.stiffened;
    const weight = scheme.lower(system.scalar(set.stiffened.weight));
    for (const { name } of scheme.components.filter((each) => each.field.name === tensor)) {
      const indices = name.slice(tensor.length);
      const force = linear([
        [ON_ROUGHNESS, roughness(scheme, name)],
        [ON_IRREGULARITY, irregularity(scheme, quadrupole(scheme, tensor, indices))],
      ]);
      terms.set(through + indices, multiply(weight, force));
    }
  }
  return terms;
}

/** The difference of Kreiss and Oliger, which is 1/h² for the shortest wave along an axis. */
function roughness(scheme: Scheme, name: string): Expr {
  const { differences } = scheme;
  const along = (axis: number): Expr => {
    const perLength = scheme.pointsPerLength(axis);
    const strength = multiply(power(perLength, 2), differences.options.spacing[axis]);
    const [, damping] = differences.transportFactors(axis, 0, strength);
    return sum(differences.transport(name, axis, ZERO, damping));
  };
  return negate(sum(scheme.axes.map(along)));
}

/** The part of a component of a symmetric tensor that must vanish as x² at x = 0. */
function quadrupole(scheme: Scheme, tensor: string, indices: string): Expr {
  const split = subtract(field(`${tensor}_xx`), field(`${tensor}_yy`));
  const share = 1 / (1 + scheme.options.symmetry.rotations.length);
  if (indices === '_xx') return multiply(1 - share, split);
  if (indices === '_yy') return multiply(-share, split);
  return indices === '_xy' ? field(tensor + indices) : ZERO;
}

/** Π (1 − x ∂/2n) removes the terms in x², x⁴, … up to the order; a power of h/x scales the rest. */
function irregularity(scheme: Scheme, part: Expr): Expr {
  const { order } = scheme.options;
  const { differences } = scheme;
  const index = add(POSITION[0], symbol('offset0'));
  const x = multiply(index, differences.options.spacing[0]);
  // The factors of xᵐ ∂ᵐ, since x ∂ xᵐ ∂ᵐ = m xᵐ ∂ᵐ + xᵐ⁺¹ ∂ᵐ⁺¹.
  const factors = span(1, order / 2).reduce(
    (known, n) => [...known, 0].map((own, m) => own - (m * own + (known[m - 1] ?? 0)) / (2 * n)),
    [1],
  );
  const remainder = linear(
    factors.map((factor, m) => [
      factor,
      multiply(power(x, m), partialOfOrders(part, [m, 0, 0, 0])),
    ]),
  );
  const scale = multiply(
    power(scheme.pointsPerLength(0), 2),
    power(multiply(2, index), -order - 2),
  );
  return multiply(scale, remainder);
}
