import { component, definePlugin, every, formula, z } from '@lapse/core';

export const volume = component({
  kind: 'analysis',
  name: 'my-plugin',
  description: 'The proper volume of the slice; the result takes the name of the section',
  options: z.object({
    inner_radius: z.number().nonnegative().default(0).describe('points inside it are left out'),
    every,
  }),
  create: ({ inner_radius, every }, { label }) => ({
    every,
    // This is called once, before the run. What it asks of the domain is compiled.
    attach(evolution) {
      const element = evolution.system.scalar('sqrt(det(gamma))');
      const region = formula('r - inner_radius', { inner_radius });
      const reduce = evolution.domain.reducer([element], region);
      return { measure: () => ({ [label]: reduce(evolution.time)[0].integral }) };
    },
  }),
});

export default definePlugin({ name: 'my-plugin', components: [volume] });
