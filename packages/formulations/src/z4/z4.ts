import { component, equations, z, type Setup } from '@lapse/core';
import {
  cartesianFields,
  cartesianInitial,
  discretisation,
  firstOrderOptions,
  zEquations,
} from '../first-order/z-systems.js';

export const slicingCoupling = z
  .number()
  .default(2)
  .describe('the slicing is driven by K − m Θ; harmonic slicing needs 2');

export function warnOfDefect(m: number, { problem, events }: Setup): void {
  if (m === 2 || problem.gauge?.lapse?.component.name !== 'harmonic') return;
  events.emit('notice', `warning: harmonic slicing with m = ${m} is unstable; take m = 2`);
}

/** Bona, Ledvinka, Palenzuela and Žáček (2003). */
export const z4 = component({
  kind: 'formulation',
  name: 'z4',
  description: 'The covariant Z4 system, as first-order balance laws',
  options: z.object({ m: slicingCoupling, ...firstOrderOptions }),
  create(options, { setup }) {
    warnOfDefect(options.m, setup);
    return {
      equations: equations({ m: options.m })`
        ${zEquations(options)}
        ${cartesianFields(options, setup)}
        fields Theta
        n = 0
        dt(Theta) = ThetaDot
        export Khat = K - m Theta
        constraint theta = Theta
      `,
      initial: cartesianInitial(),
      ...discretisation(options, 'gamma'),
    };
  },
});
