/** Slices of static spacetimes that provoke gauge pathologies (Alcubierre 1997; Alic 2009). */
import { component, equations, formula, z, type Expr } from '@lapse/core';

const bump = z
  .object({
    amplitude: z.number().default(0).describe('its height'),
    centre: z.number().default(0).describe('where it peaks'),
    width: z.number().positive().default(1).describe('the distance over which it falls by e'),
  })
  .prefault({});

const gaussian = (given: z.output<typeof bump>, place: Expr): Expr =>
  formula('amplitude * exp(-((place - centre) / width)^2)', { ...given, place });

export const perturbedSlice = component({
  kind: 'initial_data',
  name: 'perturbed-slice',
  description: 'A slice of a wormhole or of flat space, with a bump in its height or in its lapse',
  options: z.object({
    mass: z
      .number()
      .nonnegative()
      .default(1)
      .describe('of Schwarzschild with x = ln(2r / mass), for z3-wormhole; 0 is flat space, in r'),
    height: bump.describe('a Gaussian: the slice is T = height, in the static time T'),
    lapse: bump.describe('a Gaussian, added to the unit lapse'),
  }),
  create({ mass, height, lapse }) {
    const place = formula(mass > 0 ? 'abs(x)' : 'r');
    const bindings = {
      N: formula(mass > 0 ? 'tanh(place / 2)' : '1', { place }),
      scale: formula(mass > 0 ? '4 * mass^2 * cosh(x / 2)^4' : '1', { mass }),
      height: gaussian(height, place),
      bump: gaussian(lapse, place),
    };
    return {
      // The Killing vector has the shift `drift` and the lapse `rate` with respect to the slice.
      equations: equations(bindings)`
        metric gamma
        export gamma_ij = scale delta_ij - N**2 d_i(height) d_j(height)
        drift^i = -N**2 d^i(height)
        rate = sqrt(N**2 + drift^i drift_i)
        export K_ij = Lie(drift, gamma_ij) / (2 rate)
        export alpha = 1 + bump
      `,
    };
  },
});
