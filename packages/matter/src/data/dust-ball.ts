import { component, equations, InputError, z } from '@lapse/core';

export const dustBall = component({
  kind: 'initial_data',
  name: 'dust-ball',
  description:
    'The geometry of a uniform ball at rest, in isotropic coordinates (Oppenheimer and Snyder 1939); the matter must fill it',
  options: z.object({
    mass: z.number().positive().default(1).describe('the mass M; the density is 3M / 4πR³'),
    radius: z.number().positive().default(10).describe('the areal radius R'),
  }),
  create({ mass, radius }) {
    if (radius <= 2 * mass)
      throw new InputError('the ball must be larger than its horizon, 2M', [['radius'], ['mass']]);
    const surface = (radius - mass + Math.sqrt(radius * (radius - 2 * mass))) / 2;
    return {
      equations: equations({ M: mass, R: radius, surface })`
        inner = sqrt((1 + sqrt(1 - 2 M / R)) surface R**2 / (2 surface**3 + M r**2))
        export gamma_ij = less(r, surface, inner, 1 + M / (2 r))**4 delta_ij
        export density = less(r, surface, 3 M / (4 pi R**3), 0)
      `,
      solve: () => ({ sample: () => [], results: { isotropic_radius: surface } }),
    };
  },
});
