import { component, definePlugin, equations, flatValues, z, type Expr } from '@lapse/core';
import { field } from '@lapse/tensor';

export const outgoing = component({
  kind: 'boundary',
  name: 'my-plugin',
  description: 'Every field leaves as a spherical wave, all at one speed',
  options: z.object({ speed: z.number().positive().default(1).describe('the speed of the waves') }),
  create: ({ speed }) => ({
    // The ghost layers follow equations of their own, with derivatives taken inwards.
    type: 'evolved',
    order: 4,
    rates(system) {
      const rates = new Map<string, Expr>();
      for (const [name, far] of flatValues(system)) {
        const wave = equations({ u: field(name), far, speed })`
          rate = -speed (x^i d_i(u) + u - far) / r
        `;
        rates.set(name, system.scope(wave).evaluate('rate').components[0]);
      }
      return rates;
    },
  }),
});

export default definePlugin({ name: 'my-plugin', components: [outgoing] });
