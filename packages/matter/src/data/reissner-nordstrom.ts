import { component, equations, InputError, z } from '@lapse/core';
import { matterIn } from './matter-in.js';
import { maxwell } from '../maxwell.js';

export const reissnerNordstrom = component({
  kind: 'initial_data',
  name: 'reissner-nordstrom',
  description: 'A charged black hole at the origin, as a puncture in isotropic coordinates',
  options: z.object({
    mass: z.number().positive().default(1).describe('the mass M'),
    charge: z.number().default(0).describe('the charge Q, in Gaussian units'),
    lapse: z
      .enum(['collapsed', 'static'])
      .default('collapsed')
      .describe('ψ⁻², or the lapse of the static solution, which is negative inside the throat'),
  }),
  create({ mass, charge, lapse }, { setup }) {
    if (Math.abs(charge) > mass) {
      throw new InputError('a charge above the mass leaves no horizon', [['charge'], ['mass']]);
    }
    if (charge !== 0 && !matterIn(setup, maxwell).some(({ suffix }) => suffix === '')) {
      throw new InputError('a charged hole needs [[matter]] with use = "maxwell"', [['charge']]);
    }
    return {
      equations: equations({ M: mass, Q: charge, static: Number(lapse === 'static') })`
        psi = sqrt((1 + M / (2 r))**2 - (Q / (2 r))**2)
        export gamma_ij = psi**4 delta_ij
        export alpha = (1 - static (M**2 - Q**2) / (2 r)**2) / psi**2
        export E^i = Q x^i / (psi**6 r**3)
      `,
    };
  },
});
