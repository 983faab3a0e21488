/** The partly constrained (2+1)+1 scheme of Ames, Andréasson and Rinne (2021). */
import {
  component,
  equations,
  InputError,
  inTurn,
  located,
  z,
  type Equations,
  type KeyPath,
  type Setup,
} from '@lapse/core';
import { ellipticHook } from '@lapse/elliptic';
import {
  evenPotential,
  evolutionEquations,
  hamiltonianConstraint,
  maximalSlicing,
  oddPotential,
} from './equations.js';
import { requireGauge } from './gauge.js';
import { initialVariables, variables } from './variables.js';

const NAME = 'constrained-211';

/** Matter that reads the exported twist, or does not feel it. */
const TWISTING_MATTER = ['vlasov', 'scalar', 'complex-scalar'];

function check({ problem: { grid, gauge, matter = [] } }: Setup): void {
  const refuse = (cause: string, path: KeyPath): never => {
    throw located(new InputError(`the formulation "${NAME}" ${cause}`, [['formulation'], path]));
  };
  if (gauge?.lapse || gauge?.shift) refuse('has its own lapse and shift', ['gauge']);
  if (!grid) return;
  if (grid.component.name !== 'axisymmetric') refuse('needs the axisymmetric grid', ['grid']);
  if (grid.options.inner_radius) refuse('needs the axis', ['grid', 'inner_radius']);
  const other = matter.findIndex(({ component }) => !TWISTING_MATTER.includes(component.name));
  if (other >= 0 && grid.options.rotating) {
    const { name } = matter[other].component;
    refuse(`takes the matter "${name}" only on a grid with rotating = false`, ['matter', other]);
  }
}

export const constrained211 = component({
  kind: 'formulation',
  name: NAME,
  description:
    'Constrained (2+1)+1 in axisymmetry, with rotation: maximal slices and quasi-isotropic coordinates, by four elliptic solves in each stage',
  options: z.object({
    tolerance: z
      .number()
      .positive()
      .max(1e-2)
      .default(1e-6)
      .describe('about the largest error that each solve may leave'),
  }),
  create({ tolerance }, { setup }) {
    check(setup);
    requireGauge(setup.initialData, NAME);
    const advice = 'A black hole may have formed, which this gauge cannot follow for long';
    const solve = (
      unknown: string,
      name: string,
      stated: Equations,
    ): ReturnType<typeof ellipticHook> =>
      ellipticHook({ unknowns: [unknown], equations: stated, tolerance, name, advice });
    return {
      equations: equations`
        ${variables()}
        ${evolutionEquations()}
      `,
      initial: initialVariables(),
      // Each counts the factors of ρ that its variable leaves out.
      falloffs: { s: 2, W: 3, X: 2, E: 2, twist: 2 },
      undamped: ['psi', 'edge', 'alpha', 'P', 'Q'],
      hook: inTurn(
        solve('psi', 'the Hamiltonian constraint', hamiltonianConstraint()),
        solve('alpha', 'maximal slicing', maximalSlicing()),
        solve('P', 'the even potential of the shift', evenPotential()),
        solve('Q', 'the odd potential of the shift', oddPotential()),
      ),
    };
  },
});
