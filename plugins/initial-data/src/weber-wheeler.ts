import { component, equations, z } from '@lapse/core';
import { sliceOf } from './four-metric.js';

export const weberWheeler = component({
  kind: 'initial_data',
  name: 'weber-wheeler',
  description: 'An exact cylindrical pulse, on the z axis at t = 0 (Weber and Wheeler 1957)',
  options: z.object({
    width: z.number().positive().default(1).describe('b'),
    amplitude: z.number().default(0.5).describe('c; on the axis ψ = 2 c b / (b² + t²)'),
  }),
  create: ({ width, amplitude }) =>
    sliceOf(equations({ b: width, c: amplitude })`
      radius2 = x**2 + y**2
      u = b**2 + radius2 - t**2
      N = u**2 + 4 b**2 t**2
      psi = c sqrt(2 (sqrt(N) + u) / N)
      energy = c**2 / 2 (1 / b**2 - 2 radius2 (u**2 - 4 b**2 t**2) / N**2
        + (radius2 - b**2 - t**2) / (b**2 sqrt(N)))

      out_a = x d_a(x) + y d_a(y)
      around_a = x d_a(y) - y d_a(x)
      g_ab = exp(2 energy - 2 psi) (out_a out_b / radius2 - d_a(t) d_b(t))
        + exp(-2 psi) / radius2 around_a around_b + exp(2 psi) d_a(z) d_b(z)
    `),
});
