import { component, equations, z } from '@lapse/core';
import {
  cartesianFields,
  cartesianInitial,
  discretisation,
  firstOrderOptions,
  zEquations,
} from '../first-order/z-systems.js';

export const z3Options = z.object({
  n: z
    .number()
    .default(4 / 3)
    .describe('the multiple of the energy constraint in the equation for K; 4/3 is as in BSSN'),
  ...firstOrderOptions,
});

/** Bona, Ledvinka, Palenzuela and Žáček (2004): Z4 with Θ absorbed in K, and then dropped. */
export const z3 = component({
  kind: 'formulation',
  name: 'z3',
  description: 'The Z3 family, as first-order balance laws',
  options: z3Options,
  create: (options, { setup }) => ({
    equations: equations({ multiple: options.n })`
      ${zEquations(options)}
      ${cartesianFields(options, setup)}
      n = multiple
      Theta = 0
    `,
    initial: cartesianInitial(),
    ...discretisation(options, 'gamma'),
  }),
});
