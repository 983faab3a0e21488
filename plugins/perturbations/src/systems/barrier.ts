/**
 * Resonances of the Schrödinger equation (i ∂t − ∂r² + V) φ = 0 (Burgess and König 2024). With x = tanh r,
 * they are the modes ω of this hyperboloidal wave equation, at Ω = −ω² and its conjugate.
 */
import { blaming, component, equations, formula, z } from '@lapse/core';
import { add, coordinates, divide, multiply, ZERO } from '@lapse/tensor';

export const barrier = component({
  kind: 'formulation',
  name: 'barrier',
  description: 'Scattering by a potential V that vanishes at both ends of a line, with x = tanh r',
  options: z.object({
    potential: z
      .union([z.array(z.number()).min(1), z.string()])
      .describe('the ascending coefficients in x of V / (1 − x²), or V itself as a formula in x'),
  }),
  create({ potential }, { setup }) {
    const W =
      typeof potential === 'string'
        ? divide(
            blaming(['formulation', 'potential'], () => formula(potential, setup.params)),
            formula('1 - x^2'),
          )
        : potential.reduceRight((rest, term) => add(term, multiply(coordinates[0], rest)), ZERO);
    return {
      equations: equations({ W })`
        fields u, v
        dt(u) = v
        dt(v) = d_x((1 - x**2) d_x(u)) - 2 x d_x(v) - v - W u
        export innerEdge = -1
        export outerEdge = 1
      `,
    };
  },
});
