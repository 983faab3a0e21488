import type { Equations, RHS, System } from '@lapse/core';
import { componentsFor } from '@lapse/tensor';
import { outgoingRates } from './sommerfeld.js';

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

/** Adds conditions for matter: its waves leave as spherical ones, and fluids flow out freely. */
export function withMatter(system: System, geometry: RHS): RHS {
  const waves = system.members
    .filter(({ kind }) => kind === 'matter')
    .flatMap((member) => system.fieldsOf(member))
    .flatMap(({ components }) => components.map(({ name }) => name))
    .filter((name) => !system.balanceLaws.has(name));
  if (waves.length === 0) return geometry;
  const outgoing = [...outgoingRates(system, 1)].filter(([name]) => waves.includes(name));
  return new Map([...geometry, ...outgoing]);
}
