import { component, equations, formula, vector, z } from '@lapse/core';
import { add } from '@lapse/tensor';

export const brillLindquist = component({
  kind: 'initial_data',
  name: 'brill-lindquist',
  description: 'Black holes momentarily at rest, as punctures (Brill and Lindquist 1963)',
  options: z.object({
    holes: z
      .array(z.object({ mass: z.number().positive(), position: vector.default([0, 0, 0]) }))
      .min(1)
      .default([{ mass: 1, position: [0, 0, 0] }])
      .describe('the bare mass and the position of each hole'),
    lapse_power: z
      .number()
      .nonpositive()
      .default(-2)
      .describe('the lapse starts as this power of ψ'),
  }),
  create({ holes, lapse_power }) {
    const poles = holes.map(({ mass, position }) =>
      formula('mass / (2 * sqrt((x - at[0])^2 + (y - at[1])^2 + (z - at[2])^2))', {
        mass,
        at: position,
      }),
    );
    return {
      equations: equations({ psi: add(1, ...poles), power: lapse_power })`
        export gamma_ij = psi**4 delta_ij
        export alpha = psi**power
      `,
    };
  },
});
