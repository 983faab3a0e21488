import { component, equations, z } from '@lapse/core';

export const zeroShift = component({
  kind: 'shift',
  name: 'zero',
  description: 'Normal coordinates',
  create: () => ({ equations: equations`export beta^i = 0` }),
});

export const harmonicShift = component({
  kind: 'shift',
  name: 'harmonic',
  description: 'The spatial coordinates obey the wave equation, whatever the slicing',
  create: () => ({
    equations: equations`
      fields beta^i
      metric gamma
      dt(beta^i) = beta^j d_j(beta^i) + alpha**2 Gamma^i - alpha gamma^ij d_j(alpha)
        + (dt(alpha) - beta^j d_j(alpha) + alpha**2 Khat) / alpha beta^i
    `,
  }),
});

export const gammaDriver = component({
  kind: 'shift',
  name: 'gamma-driver',
  description: 'The shift of moving punctures (Alcubierre et al. 2003; van Meter et al. 2006)',
  options: z.object({
    mu: z
      .number()
      .positive()
      .default(0.75)
      .describe('the factor of Γ̃ⁱ; gauge waves have speed √(4μ/3)'),
    eta: z.number().nonnegative().default(2).describe('the damping rate, usually 1/M to 2/M'),
    second_order: z
      .boolean()
      .default(false)
      .describe('drives the shift through a further field, its rate'),
  }),
  create: ({ mu, eta, second_order }) => ({
    equations: second_order
      ? equations({ mu, eta })`
          fields beta^i, drive^i
          dt(beta^i) = beta^j d_j(beta^i) + mu drive^i
          dt(drive^i) = beta^j d_j(drive^i) + dt(Gt^i) - beta^j d_j(Gt^i) - eta drive^i
        `
      : equations({ mu, eta })`
          fields beta^i
          dt(beta^i) = beta^j d_j(beta^i) + mu Gt^i - eta beta^i
        `,
  }),
});

export const asymptoticallyHarmonic = component({
  kind: 'shift',
  name: 'asymptotically-harmonic',
  description: 'A Γ-driver that tends to the harmonic shift far away (Ruiz et al. 2011)',
  options: z.object({ eta: z.number().nonnegative().default(2).describe('the damping rate') }),
  create: ({ eta }) => ({
    equations: equations({ eta })`
      fields beta^i
      metric gt
      dt(beta^i) = beta^j d_j(beta^i) + Gt^i - eta beta^i + d^i(chi) / 2 - alpha chi d^i(alpha)
    `,
  }),
});
