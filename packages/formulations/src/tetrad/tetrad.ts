import {
  component,
  InputError,
  located,
  viewOfData,
  z,
  type Domain,
  type Equations,
  type Setup,
  type StageHook,
} from '@lapse/core';
import { joinEquations } from '@lapse/tensor';
import { evolution, gauge, hamiltonian, inTriad, spheres, triad } from './equations.js';
import { massEquation, massField } from './mass.js';

const options = z.object({
  tolerance: z
    .number()
    .min(1e-13)
    .max(1e-4)
    .default(1e-10)
    .describe('about the largest relative error that each elliptic solve leaves'),
  bondi_mass: z
    .boolean()
    .default(false)
    .describe('in spherical symmetry: whether bondiMass is solved for after each step'),
});

export const tetradEquations = (curvature: number, scri: number): Equations => inTriad({
  curvature,
  scri,
})`
  ${triad()}
  ${spheres()}
  ${hamiltonian()}
  ${evolution()}
  fields Omega, lapse, zeta_a, beta^i
  axial fields psi
  export meanCurvature = curvature
  export outerEdge = scri
  export expansion = -3/2 B^ak d_k(zeta_a)
  export rotation_a = B_a^k d_k(psi) + levi_a^bc B_b^k d_k(zeta_c)

  # (39) gives Ω on the inner face, and elsewhere a first guess.
  dt(Omega) = beta^k d_k(Omega) + (expansion Omega - lapse meanCurvature) / 3
  dt(lapse) = 0
  dt(psi) = 0
  dt(zeta_a) = 0
  dt(beta^i) = 0
  constraint hamiltonian = violation

  export gamma_ij = coframe^a_i coframe_aj / Omega**2
  export K_ij = -coframe^a_i coframe^b_j Khat_ab / Omega - meanCurvature / 3 gamma_ij
  export alpha = lapse / Omega
  export volumeOfTriad = volume
  export maxSpeed = lapse sqrt(B_a^i B^aj delta_ij / 3) + sqrt(delta_ij beta^i beta^j)
  export outgoingSpeed = (lapse s^a across_a - beta^i x_i) / r
`;

/** The data are conformally flat, so the Cartesian triad is in the gauge. */
const initial = (): Equations => inTriad()`
  export B_a^i = delta_a^i
  export Khat_ab = -Omega delta_a^i delta_b^j (K_ij + meanCurvature / 3 gamma_ij)
  export lapse = Omega alpha
`;

function sliceOf({ initialData }: Setup): number[] {
  const view = viewOfData(initialData);
  return ['meanCurvature', 'outerEdge'].map((name) => {
    const value = view.lookup(name, 0)?.components[0];
    if (value?.op === 'constant') return value.value;
    const cause = 'the tetrad system needs data of constant mean curvature that reach scri';
    const hint = 'such as cmc-schwarzschild or hyperboloidal-bowen-york';
    throw located(new InputError(`${cause}, ${hint}`, [['formulation'], ['initial_data']]));
  });
}

const BREAKDOWNS = {
  lapse: 'the lapse is no longer positive, so the slices cross',
  volumeOfTriad: 'the triad has degenerated, so the slice is no longer spacelike',
  Omega: 'the conformal factor has vanished short of scri',
};

export const tetradCmc = component({
  kind: 'formulation',
  name: 'tetrad-cmc',
  description:
    'A tetrad system on slices of constant mean curvature that reach scri, with its own elliptic gauge (Bardeen et al. 2011)',
  options,
  create({ tolerance, bondi_mass: hasMass }, { setup }) {
    const [curvature, scri] = sliceOf(setup);
    const spin = viewOfData(setup.initialData).lookup('holeSpin', 1);
    const withMass = (all: Equations, mass: () => Equations): Equations =>
      hasMass ? joinEquations(all, mass()) : all;
    const hook = (domain: Domain): StageHook => {
      if (!domain.solver) throw new InputError('the tetrad system needs the spectral-shell grid');
      if (hasMass && domain.symmetry?.rotations !== 'spherical')
        throw new InputError('bondi_mass needs spherical symmetry', [
          ['formulation', 'bondi_mass'],
        ]);
      return domain.solver({
        equations: withMass(gauge(spin), massEquation),
        steps: [
          { unknowns: ['Omega'], held: true },
          { unknowns: ['lapse'], held: true },
          { unknowns: ['psi', 'zeta'] },
          { unknowns: ['beta'] },
          ...(hasMass ? [{ unknowns: ['compactness'], diagnostic: true }] : []),
        ],
        tolerance,
      });
    };
    return {
      equations: withMass(tetradEquations(curvature, scri), massField),
      initial: initial(),
      breakdowns: BREAKDOWNS,
      hook,
    };
  },
});
