/**
 * ADM and NOR in the variables of Ruiz, Alcubierre and Núñez (2008). Vectors and gradients are stored
 * over the radius, so the terms u′/r² − u/r³ are differenced as (u/r)′/r, as in their equation 50.
 */
import {
  component,
  equations,
  InputError,
  located,
  type Equations,
  type EquationSet,
  type Setup,
} from '@lapse/core';
import { ZERO } from '@lapse/tensor';
import { curvatureRate } from '../adm/first-order.js';
import { toGradients } from '../first-order/reduction.js';
import { isEvolved } from '../first-order/z-systems.js';
import { connectionRate } from '../nor/nor.js';
import { shapesAbout, type Shapes } from './shapes.js';

const evolution = ({ bindings, letters }: Shapes): Equations => equations(bindings, letters)`
  fields g_N, k_N, dg_PN, dlapse_P
  axial fields gTwist_T, kTwist_T, dgTwist_PT
  metric gamma

  export gamma_ij = shape^N_ij g_N + twistShape^T_ij gTwist_T
  export K_ij = shape^N_ij k_N + twistShape^T_ij kTwist_T
  dgamma_kij = d_k(shape^N_ij) g_N + d_k(twistShape^T_ij) gTwist_T
    + shape^N_ij gGradient_kN + twistShape^T_ij gTwistGradient_kT
  gGradient_kN = arrow^P_k dg_PN
  gTwistGradient_kT = arrow^P_k dgTwist_PT
  alphaGradient_i = arrow^P_i dlapse_P
  dalpha_i = alphaGradient_i
  ${curvatureRate()}

  dt(g_N) = -2 alpha k_N
  dt(gTwist_T) = -2 alpha kTwist_T
  dt(k_N) = shapePart_N^ij KDot_ij
  dt(kTwist_T) = twistShapePart_T^ij KDot_ij
  dt(dg_PN) = -2 (alpha arrowPart_P^i d_i(k_N) + dlapse_P k_N)
  dt(dgTwist_PT) = -2 (alpha arrowPart_P^i d_i(kTwist_T) + dlapse_P kTwist_T)
  dt(dlapse_P) = arrowPart_P^i d_i(dt(alpha))
`;

const initial = ({ bindings, letters }: Shapes): Equations => equations(bindings, letters)`
  export g_N = shapePart_N^ij gamma_ij
  export gTwist_T = twistShapePart_T^ij gamma_ij
  export k_N = shapePart_N^ij K_ij
  export kTwist_T = twistShapePart_T^ij K_ij
  export dg_PN = arrowPart_P^i d_i(g_N)
  export dgTwist_PT = arrowPart_P^i d_i(gTwist_T)
  export dlapse_P = arrowPart_P^i d_i(alpha)
`;

/** The paper has 0.64. With 0.3, errors grow at an origin. */
const LEAST_DISSIPATION = 0.6;

/** The system with the equations, and their initial values, that `connection` gives for Δⁱ. */
function regularSystem(
  name: string,
  setup: Setup,
  connection: (shapes: Shapes) => [evolution: Equations, initial: Equations],
): EquationSet {
  const refuse = (cause: string, ...path: string[]): never => {
    throw located(new InputError(`the formulation "${name}" ${cause}`, [['formulation'], path]));
  };
  const grid = setup.problem.grid?.component.name ?? 'axisymmetric';
  if (grid !== 'spherical' && grid !== 'axisymmetric')
    refuse('needs the spherical or the axisymmetric grid', 'grid');
  if (Number(setup.problem.grid?.options.dissipation) < LEAST_DISSIPATION) {
    const advice = `set grid.dissipation to ${LEAST_DISSIPATION} or more`;
    setup.events.emit('notice', `warning: ${name} is unstable at the first points; ${advice}`);
  }
  isEvolved(setup, 'lapse');
  const shapes = shapesAbout(grid === 'spherical' ? 'origin' : 'axis');
  const [own, start] = connection(shapes);
  return {
    equations: equations`
      ${evolution(shapes)}
      ${own}
    `,
    initial: equations`
      ${initial(shapes)}
      ${start}
    `,
    recast(system, scope) {
      if (system.quantity('beta^i').components.some((part) => part !== ZERO))
        refuse('needs the shift "zero"', 'gauge', 'shift');
      const replace = toGradients(system, scope);
      const rates = new Map([...system.rates].map(([field, rate]) => [field, replace(rate)]));
      return { rates, laws: new Map() };
    },
  };
}

export const admRegular = component({
  kind: 'formulation',
  name: 'adm-regular',
  description: 'First-order ADM in variables that are regular at an origin or on an axis; no shift',
  create(_, { setup }) {
    const advice = 'for longer runs use "adm" or "nor-regular"';
    setup.events.emit(
      'notice',
      `warning: adm-regular is unstable, and fails after a time of about 100 spacings; ${advice}`,
    );
    return regularSystem('adm-regular', setup, () => [equations`Delta^i = C^i`, equations``]);
  },
});

export const norRegular = component({
  kind: 'formulation',
  name: 'nor-regular',
  description: 'First-order NOR in variables that are regular at an origin or on an axis; no shift',
  create: (_, { setup }) =>
    regularSystem('nor-regular', setup, ({ bindings, letters }) => [
      equations(bindings, letters)`
        fields link_P
        axial fields linkTwist_V
        Delta^i = delta^ij (arrow^P_j link_P + twistArrow^V_j linkTwist_V)
        constraint Z_i = gamma_ij (Delta^j - C^j) / 2
        ${connectionRate()}
        dt(link_P) = arrowPart_P^i delta_ij DeltaDot^j
        dt(linkTwist_V) = twistArrowPart_V^i delta_ij DeltaDot^j
      `,
      equations(bindings, letters)`
        export link_P = arrowPart_P^i delta_ij Gamma^j
        export linkTwist_V = twistArrowPart_V^i delta_ij Gamma^j
      `,
    ]),
});
