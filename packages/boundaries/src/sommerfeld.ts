import { component, equations, flatValues, z, type Expr, type System } from '@lapse/core';
import { field, Scope } from '@lapse/tensor';

/** The rate of u, if u − u∞ is a spherical wave f(r − v t) / rⁿ. */
export function outgoingRate(u: Expr, far: Expr | number, speed: Expr | number, falloff = 1): Expr {
  const wave = equations({
    u,
    far,
    speed,
    falloff,
  })`rate = -speed (x^i d_i(u) + falloff (u - far)) / r`;
  return new Scope(wave).evaluate('rate').components[0];
}

export function outgoingRates(system: System, falloff: number): Map<string, Expr> {
  const far = flatValues(system);
  const rates = system.fields.flatMap((each) =>
    each.components.map(
      ({ name }) =>
        [
          name,
          outgoingRate(
            field(name),
            far.get(name) ?? 0,
            system.speedOf(each),
            system.falloffOf(each) ?? falloff,
          ),
        ] as const,
    ),
  );
  return new Map(rates);
}

export const sommerfeld = component({
  kind: 'boundary',
  name: 'sommerfeld',
  description:
    'Every field leaves as a spherical wave from the origin, and tends to its flat value',
  options: z.object({
    order: z.literal([2, 4]).default(2).describe('order of the one-sided differences'),
    falloff: z.number().nonnegative().default(1).describe('the power of 1/r in the wave'),
  }),
  create: ({ order, falloff }) => ({
    type: 'evolved',
    order,
    rates: (system) => outgoingRates(system, falloff),
  }),
});
