import { component, equations, viewOfData, type EquationSet } from '@lapse/core';
import { leavesOf, type Tensor } from '@lapse/tensor';

const VIEW = [
  ['gamma', 2],
  ['K', 2],
  ['alpha', 0],
  ['beta', 1],
] as const;

/** A metric that is known only at the grid's points has to be stored, and must stay as it is. */
const frozen = (): EquationSet => ({
  equations: equations`
    fields gamma_(ij), K_(ij), alpha, beta^i
    dt(gamma_ij) = 0
    dt(K_ij) = 0
    dt(alpha) = 0
    dt(beta^i) = 0
  `,
  ignoresMatter: true,
  undamped: VIEW.map(([name]) => name),
  speeds: Object.fromEntries(VIEW.map(([name]) => [name, 0])),
});

export const fixedBackground = component({
  kind: 'formulation',
  name: 'fixed-background',
  description:
    'Matter moves in the spacetime of the initial data, with its lapse and shift, and does not act on it',
  create(_, { setup }) {
    const view = viewOfData(setup.initialData);
    const given = VIEW.map(([name, rank]) => view.lookup(name, rank) as Tensor);
    const components = given.flatMap((each) => each.components);
    if (leavesOf(components, 'field').length > 0) return frozen();
    const [metric, curvature, lapse, shift] = given;
    return {
      equations: equations({ given: metric, curvature, lapse, shift })`
        export gamma_ij = given_ij
        export K_ij = curvature_ij
        export alpha = lapse
        export beta^i = shift^i
      `,
      ignoresMatter: true,
    };
  },
});
