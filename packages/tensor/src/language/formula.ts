import type { Expr } from '../scalar/node.js';
import { bindingToTensor, type Bindings } from './equations.js';
import { Scope, type Environment } from './scope.js';

/** Named values as an environment; entry n of a list `v` is also known as `v[n]`. */
export function environmentOf(bindings: Bindings): Environment {
  const entries = Object.entries(bindings).flatMap(([name, value]) =>
    Array.isArray(value)
      ? [
          ...value.map((entry, at) => [`${name}[${at}]`, bindingToTensor(entry)] as const),
          ...(value.length === 3 ? [[name, bindingToTensor(value)] as const] : []),
        ]
      : [[name, bindingToTensor(value)] as const],
  );
  return {
    names: () => entries.map(([name, value]) => [name, value.slots.length]),
    lookup: (name, rank) =>
      entries.find(([known, value]) => known === name && value.slots.length === rank)?.[1],
  };
}

/**
 * A scalar formula such as `mass_1 / 32` or `exp(-r^2)`: arithmetic, the elementary functions, `pi`,
 * the coordinates and the given names. The text is parsed, never executed.
 */
export function formula(text: string, bindings: Bindings = {}): Expr {
  const scope = new Scope({ passages: [] }, { environment: environmentOf(bindings) });
  return scope.evaluate(text, 'formula').components[0];
}
