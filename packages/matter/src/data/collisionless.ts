/**
 * Conformally flat, maximal data for Vlasov matter. They are solved on the run's own grid and with its
 * own particles, whose moments in flat space are those of ψ⁸ f.
 */
import {
  component,
  equations,
  Evolution,
  heun,
  InputError,
  inTurn,
  located,
  Setup,
  z,
  type Domain,
  type EquationSet,
  type Solution,
} from '@lapse/core';
import { ellipticHook } from '@lapse/elliptic';
import { particlesOn } from '@lapse/particles';
import type { Vector } from '../vlasov/distribution.js';
import { vlasov } from '../vlasov/vlasov.js';
import { matterIn, requireMatter } from './matter-in.js';

const solver = {
  tolerance: 1e-9,
  name: 'the data for the Vlasov matter',
  advice: 'Try a smaller amplitude, or a finer grid',
};

/** A_ij = ψ² K_ij. With `planar` = 1 it has no part that tells the azimuth from the radius. */
const constraints = (planar: number): EquationSet => ({
  equations: equations({ planar })`
    fields psi, V_i
    dt(psi) = 0
    dt(V_i) = 0
    metric gamma
    export gamma_ij = delta_ij
    export alpha = 1
    export beta^i = 0

    around_i = levi_izj x^j
    out_i = x_i - z d_i(z)
    unit = 1 / (x**2 + y**2 + 1e-30)
    excess = unit (out^k out^l - around^k around^l) d_k(V_l)
    export A_ij = tracefree(sym(d_i(V_j)) + planar excess unit around_i around_j)
  `,
  initial: equations`export psi = 1`,
  hook: inTurn(
    ellipticHook({
      ...solver,
      unknowns: ['V'],
      equations: equations`
        solve(V_i) = delta^jk d_k(A_ij) - 8 pi S_i
        outer(V_i) = normal^j d_j(r V_i)
      `,
    }),
    ellipticHook({
      ...solver,
      unknowns: ['psi'],
      equations: equations`
        metric gamma
        solve(psi) = d^i(d_i(psi)) + A_ij A^ij / (8 psi**7) + 2 pi rho / psi**3
        outer(psi) = normal^i d_i(r (psi - 1))
      `,
    }),
  ),
});

/** The factor that brings a point onto the grid, along its ray from the origin. */
function shrinkage(domain: Domain, [x, y, z]: Vector): number {
  if (domain.contains([x, y, z])) return 1;
  let scale = 0;
  for (let step = 0.5; step > 1e-12; step /= 2) {
    const tried = scale + step;
    if (domain.contains([tried * x, tried * y, tried * z])) scale = tried;
  }
  return scale;
}

function sliceFor({ problem, host }: Setup, planar: boolean): Evolution {
  const description = 'Serves the data for Vlasov matter';
  const setup = new Setup(
    {
      params: problem.params,
      grid: problem.grid,
      // The terms for removal may use names that only the run's own system has.
      matter: problem.matter
        ?.filter(({ component }) => component.name === vlasov.name)
        .map((choice) => ({ ...choice, options: { ...choice.options, remove: undefined } })),
      formulation: component({
        kind: 'formulation',
        name: 'constraints',
        description,
        create: () => constraints(Number(planar)),
      })(),
      boundary: component({
        kind: 'boundary',
        name: 'open',
        description,
        create: () => ({ type: 'extrapolated', points: 1 }),
      })(),
      // It takes no step, so the fewest registers will do.
      integrator: heun(),
    },
    { engine: () => host.engine(), team: host.team },
  );
  return new Evolution(setup, 0);
}

async function solve(setup: Setup, planar: boolean): Promise<Solution> {
  if (!setup.domain.contains([0, 0, 0]) || setup.domain.contains([1e30, 1e30, 1e30])) {
    const cause = 'these data need a grid with an outer boundary, and with nothing excised';
    throw located(new InputError(cause, [['initial_data'], ['grid']]));
  }
  const slice = sliceFor(setup, planar);
  const { domain, system } = slice;
  const restDensity = matterIn(setup, vlasov).map(({ suffix }) => `restDensity${suffix}`);
  const integrate = domain.reducer(
    [
      'rho / psi**3 + A_ij A^ij / (16 pi psi**7)',
      `(${restDensity.join(' + ')}) / psi**2`,
      'x S_y - y S_x',
    ].map((term) => system.scalar(term)),
  );
  const curvature = ['xx', 'xy', 'xz', 'yy', 'yz', 'zz'].map((indices) => `A_${indices}`);
  const interpolate = domain.interpolator(['psi', ...curvature].map((term) => system.scalar(term)));
  await slice.open();
  for (const particles of particlesOn(domain)) particles.dismiss();
  const [mass, restMass, spin] = integrate(0).map(({ integral }) => integral);
  return {
    sample(x, y, z) {
      // Ghost points continue the decay of each field.
      const scale = shrinkage(domain, [x, y, z]);
      const [[psi, ...rest]] = interpolate([[scale * x, scale * y, scale * z]], 0);
      return [1 + (psi - 1) * scale, ...rest.map((value) => value * scale ** 2)];
    },
    results: { adm_mass: mass, rest_mass: restMass, angular_momentum: spin },
  };
}

export const collisionless = component({
  kind: 'initial_data',
  name: 'collisionless',
  description:
    'Solves the constraints for the distribution of the Vlasov matter, on a conformally flat and maximal slice',
  options: z.object({
    curvature: z
      .enum(['york', 'planar'])
      .default('york')
      .describe(
        'K_ij from a vector potential in space, or in the half-plane as by Ames et al. (2021)',
      ),
  }),
  create({ curvature }, { setup }) {
    requireMatter(setup, vlasov);
    if (matterIn(setup, vlasov).some(({ list, conformal_power: power }) => list || power !== 8))
      throw new InputError('these data need distributions with conformal_power = 8');
    const grid = setup.problem.grid?.component.name;
    if (!grid)
      throw new InputError('these data are solved on the grid, so they need a [grid] section');
    if (curvature === 'planar' && grid !== 'axisymmetric')
      throw new InputError('the curvature "planar" needs the axisymmetric grid', [['curvature']]);
    return {
      equations: equations`
        fields conformalFactor, shear_(ij)
        export gamma_ij = conformalFactor**4 delta_ij
        export K_ij = shear_ij / conformalFactor**2
      `,
      solve: () => solve(setup, curvature === 'planar'),
    };
  },
});
