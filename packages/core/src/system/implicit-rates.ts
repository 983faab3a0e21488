/** Equations in which a matrix multiplies the time derivatives, as frame derivatives make it. */
import {
  divide,
  field,
  leavesOf,
  multiply,
  negate,
  rewriter,
  subtract,
  sum,
  withRespectTo,
  ZERO,
  type Expr,
} from '@lapse/tensor';
import { InputError } from '../errors.js';
import type { RHS } from '../physics.js';

/**
 * Solves `residual = 0` for the time derivatives of the components that name the residuals, by
 * symbolic elimination. Each component's own equation is its pivot. With a `forcing`, it gives the
 * changes of the rates that `residual = forcing` would bring.
 */
export function explicitRates(residuals: RHS, forcing?: RHS): RHS {
  const names = [...residuals.keys()];
  const unknowns = names.map((name) => field(name, [0, 0, 0, 1]));
  const atRest = rewriter((node) => (unknowns.includes(node) ? ZERO : undefined));
  const slopes = unknowns.map((unknown) => withRespectTo(unknown));
  const slopesOf = (residual: Expr): Expr[] => {
    const present = new Set<Expr>(leavesOf([residual], 'field'));
    return slopes.map((slope, at) => (present.has(unknowns[at]) ? slope(residual) : ZERO));
  };
  const rows = [...residuals].map(([name, residual]) => [
    ...slopesOf(residual),
    forcing ? (forcing.get(name) ?? ZERO) : negate(atRest(residual)),
  ]);
  const nonlinear = leavesOf(rows.flat(), 'field').find((leaf) => unknowns.includes(leaf));
  if (nonlinear) throw new InputError(`implicit equations must be linear in dt(${nonlinear.name})`);

  const last = names.length;
  names.forEach((name, at) => {
    const pivot = rows[at];
    if (pivot[at] === ZERO) throw new InputError(`implicit(${name}) does not give dt(${name})`);
    for (let below = at + 1; below < last; below++) {
      if (rows[below][at] === ZERO) continue;
      const factor = divide(rows[below][at], pivot[at]);
      rows[below] = rows[below].map((entry, n) => subtract(entry, multiply(factor, pivot[n])));
    }
  });
  const rates: Expr[] = [];
  for (const [at, row] of [...rows.entries()].reverse()) {
    const known = sum(rates.map((rate, n) => multiply(row[at + 1 + n], rate)));
    rates.unshift(divide(subtract(row[last], known), row[at]));
  }
  return new Map(names.map((name, at) => [name, rates[at]]));
}
