/** Slicing conditions. `Khat` is the trace of the extrinsic curvature, less 2Θ in Z4 systems. */
import { component, equations, z } from '@lapse/core';

/** Gauge waves travel in the lapse and in the trace, under either of its names. */
const gaugeSpeeds = (speed: number): Record<string, number> => ({
  alpha: speed,
  Khat: speed,
  K: speed,
});

const advect = z.boolean().default(true).describe('whether the equation has its advection term');

export const geodesic = component({
  kind: 'lapse',
  name: 'geodesic',
  description: 'Unit lapse: the normal observers fall freely',
  create: () => ({ equations: equations`export alpha = 1` }),
});

export const harmonicLapse = component({
  kind: 'lapse',
  name: 'harmonic',
  description: 'Harmonic slicing: the time coordinate obeys the wave equation',
  create: () => ({
    equations: equations`
      fields alpha
      dt(alpha) = beta^i d_i(alpha) - alpha**2 Khat
    `,
  }),
});

export const onePlusLog = component({
  kind: 'lapse',
  name: '1+log',
  description: 'The singularity-avoiding slicing of moving punctures (Bona et al. 1995)',
  options: z.object({
    n: z.number().positive().default(2).describe('the factor of α K'),
    advect,
    offset: z
      .number()
      .default(0)
      .describe('added to K; a small positive one stops rebounds of the lapse'),
  }),
  create: ({ n, advect, offset }) => ({
    equations: equations({ n, offset, advect: Number(advect) })`
      fields alpha
      dt(alpha) = advect beta^i d_i(alpha) - n alpha (Khat + offset)
    `,
    speeds: gaugeSpeeds(Math.sqrt(n)),
  }),
});

export const shockAvoiding = component({
  kind: 'lapse',
  name: 'shock-avoiding',
  description: 'The slicing whose gauge waves do not steepen into shocks (Alcubierre 1997)',
  options: z.object({
    kappa: z.number().positive().default(1).describe('the constant in f = 1 + κ/α²'),
  }),
  create: ({ kappa }) => ({
    equations: equations({ kappa })`
      fields alpha
      dt(alpha) = beta^i d_i(alpha) - (alpha**2 + kappa) Khat
    `,
    speeds: gaugeSpeeds(Math.sqrt(1 + kappa)),
  }),
});
