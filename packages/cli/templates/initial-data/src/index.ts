import { component, definePlugin, equations, z } from '@lapse/core';

export const river = component({
  kind: 'initial_data',
  name: 'my-plugin',
  description: 'A black hole in Painlevé-Gullstrand coordinates, whose slices are flat',
  options: z.object({ mass: z.number().positive().default(1).describe('the mass M') }),
  create: ({ mass }) => ({
    // Every formulation finds its own fields from these four.
    equations: equations({ M: mass })`
      export gamma_ij = delta_ij
      export alpha = 1
      export beta^i = sqrt(2 M / r) x^i / r
      export K_ij = Lie(beta, gamma_ij) / (2 alpha)
    `,
  }),
});

export default definePlugin({ name: 'my-plugin', components: [river] });
