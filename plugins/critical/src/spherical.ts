import { equations, InputError, type Equations, type Expr, type System } from '@lapse/core';

/** On the x axis of a spherically symmetric slice. 2m/R = 1 − ∇R·∇R (Misner and Sharp 1964). */
const fromView = (): Equations =>
  equations`
    arealRadius = x sqrt(gamma_yy)
    outwards = (sqrt(gamma_yy) + x d_x(sqrt(gamma_yy))) / sqrt(gamma_xx)
    compactness = 1 - outwards**2 + (arealRadius K_yy / gamma_yy)**2
  `;

/** The system's own `arealRadius` and `compactness`, or else those of its 3+1 view. */
export function sphericalQuantity(system: System, name: 'arealRadius' | 'compactness'): Expr {
  const own = system.environment.lookup(name, 0);
  if (own) return own.components[0];
  if (!system.environment.lookup('gamma', 2)) throw new InputError(`this system has no ${name}`);
  return system.scope(fromView()).evaluate(name).components[0];
}
