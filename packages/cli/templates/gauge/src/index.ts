import { component, definePlugin, equations, z } from '@lapse/core';

// For a shift, use the kind 'shift' and evolve `beta^i`.
export const slicing = component({
  kind: 'lapse',
  name: 'my-plugin',
  description: 'A Bona-Massó slicing with f = 1 + κ/α²',
  options: z.object({
    kappa: z.number().nonnegative().default(1).describe('the constant κ; 0 is harmonic slicing'),
  }),
  create: ({ kappa }) => ({
    equations: equations({ kappa })`
      fields alpha
      dt(alpha) = beta^i d_i(alpha) - (alpha**2 + kappa) Khat
    `,
    // How fast the lapse leaves through a distant boundary.
    speeds: { alpha: Math.sqrt(1 + kappa) },
  }),
});

export default definePlugin({ name: 'my-plugin', components: [slicing] });
