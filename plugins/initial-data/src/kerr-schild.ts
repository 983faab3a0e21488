import { component, equations, vector, z } from '@lapse/core';
import { sliceOf } from './four-metric.js';

export const kerrSchild = component({
  kind: 'initial_data',
  name: 'kerr-schild',
  description: 'A spinning, moving black hole in horizon-penetrating coordinates',
  options: z.object({
    mass: z.number().positive().default(1).describe('the mass M'),
    spin: vector
      .default([0, 0, 0])
      .refine((spin) => Math.hypot(...spin) <= 1, 'a spin above 1 leaves no horizon')
      .describe('S/M²'),
    velocity: vector
      .default([0, 0, 0])
      .refine((v) => Math.hypot(...v) < 1, 'the speed must be below 1')
      .describe('the boost'),
    position: vector.default([0, 0, 0]).describe('the centre at t = 0'),
  }),
  create: ({ mass, spin, velocity, position }) =>
    sliceOf(equations({ M: mass, spin, v: velocity, centre: position })`
      flat_ij = delta_ij
      metric flat

      # The coordinates of the rest frame.
      W = 1 / sqrt(1 - v_i v^i)
      T = W (t - v_i (x^i - centre^i))
      X^i = x^i - centre^i + (W**2 / (W + 1) v_j (x^j - centre^j) - W t) v^i

      a^i = M spin^i
      half = (X_i X^i - a_i a^i) / 2
      R = sqrt(half + sqrt(half**2 + (a_i X^i)**2))
      ray_i = (R X_i + levi_ijk X^j a^k + (a_j X^j) / R a_i) / (R**2 + a_j a^j)
      l_a = d_a(T) + ray_i d_a(X^i)
      g_ab = eta_ab + 2 M R**3 / (R**4 + (a_i X^i)**2) l_a l_b
    `),
});
