import { component, definePlugin, equations, z } from '@lapse/core';

export const adjusted = component({
  kind: 'formulation',
  name: 'my-plugin',
  description: 'The ADM equations, with a multiple of the Hamiltonian constraint added',
  options: z.object({
    lambda: z.number().default(0).describe('the multiple; 0 gives the equations of York'),
  }),
  // With other fields, export gamma_ij and K_ij, and give the inverse map as `initial`.
  create: ({ lambda }) => ({
    equations: equations({ lambda })`
      fields gamma_(ij), K_(ij)
      metric gamma

      dt(gamma_ij) = Lie(beta, gamma_ij) - 2 alpha K_ij
      dt(K_ij) = Lie(beta, K_ij) - D_i(d_j(alpha))
        + alpha (ricci(gamma)_ij + K K_ij - 2 K_ik K^k_j)
        + 4 pi alpha ((S^k_k - rho) gamma_ij - 2 S_ij)
        + lambda alpha hamiltonian gamma_ij
    `,
  }),
});

export default definePlugin({ name: 'my-plugin', components: [adjusted] });
