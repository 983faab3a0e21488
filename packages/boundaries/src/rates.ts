import type { Equations, RHS, System } from '@lapse/core';
import { componentsFor } from '@lapse/tensor';

/** Gives each field `u` the right-hand side `uRate`, where the equations define one. */
export function ratesOf(system: System, conditions: Equations): RHS {
  const scope = system.scope(conditions);
  return new Map(
    system.fields.flatMap((field) => {
      const rate = scope.lookup(`${field.name}Rate`, field.slots.length);
      return rate ? [...componentsFor(field, rate)] : [];
    }),
  );
}
