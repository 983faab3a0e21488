import { component, definePlugin, equations, z } from '@lapse/core';

export const scalar = component({
  kind: 'matter',
  name: 'my-plugin',
  description: 'A real scalar field with a quartic potential',
  options: z.object({
    lambda: z.number().nonnegative().default(1).describe('the coupling in V = λ φ⁴ / 4'),
    amplitude: z.number().default(0).describe('the height of a Gaussian in φ at the start'),
  }),
  create: ({ lambda, amplitude }) => ({
    // Matter reads the 3+1 view, and exports what the normal observers measure.
    equations: equations({ lambda })`
      fields phi, Pi
      metric gamma
      V = lambda phi**4 / 4

      dt(phi) = beta^i d_i(phi) + alpha Pi
      dt(Pi) = beta^i d_i(Pi) + gamma^ij D_i(alpha d_j(phi)) + alpha (K Pi - lambda phi**3)

      export rho = (Pi**2 + d_i(phi) d^i(phi)) / 2 + V
      export S_i = -Pi d_i(phi)
      export S_ij = d_i(phi) d_j(phi) + ((Pi**2 - d_k(phi) d^k(phi)) / 2 - V) gamma_ij
    `,
    initial: equations({ amplitude })`export phi = amplitude exp(-r**2)`,
  }),
});

export default definePlugin({ name: 'my-plugin', components: [scalar] });
