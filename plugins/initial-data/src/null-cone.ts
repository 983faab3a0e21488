import { blaming, component, equations, formula, z } from '@lapse/core';

export const firstCone = component({
  kind: 'initial_data',
  name: 'first-cone',
  description: 'A scalar field on the first light cone of the null-cone system',
  options: z.object({
    phi: z.string().describe('the field, as a formula in the areal radius r and the params'),
    outer_ray: z.number().positive().describe('the radius of the outermost ingoing ray'),
  }),
  create({ phi, outer_ray }, { setup }) {
    const r = formula('outer_ray * x', { outer_ray });
    const profile = blaming(['initial_data', 'phi'], () => formula(phi, { ...setup.params, r }));
    return {
      equations: equations({ profile, outer: outer_ray })`
        export h = d_x(x profile)
        export edge = outer
        export ray = x outer
      `,
    };
  },
});
