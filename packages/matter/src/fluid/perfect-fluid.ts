/** The Euler equations in the Valencia form (Banyuls et al. 1997). A star marks a factor √γ. */
import { component, equations, InputError, wenoZ, z, type Equations } from '@lapse/core';
import { suffix } from '../options.js';
import { equationOfStateOptions, type EquationOfState } from './equation-of-state.js';
import { recovery } from './recovery.js';

const options = z.object({
  ...equationOfStateOptions,
  atmosphere: z
    .number()
    .positive()
    .default(1e-12)
    .describe('matter thinner than twice this density is replaced by it, cold and at rest'),
  max_lorentz: z.number().gt(1).max(1000).default(100).describe('the largest Lorentz factor'),
  suffix,
});

type Options = z.output<typeof options>;

/** The primitives are stored, so that they are recovered once for each point and stage. */
const euler = ({ gamma: G, atmosphere, max_lorentz, ...eos }: Options): Equations => {
  const bound = Math.sqrt(max_lorentz ** 2 - 1);
  return equations({ G, atmosphere, Wmax: max_lorentz, ...recovery({ ...eos, gamma: G }, bound) })`
    fields Dstar, Sstar_i, density, velocity^i
    metric gamma

    volume = sqrt(abs(det(gamma)))
    v2 = min(velocity_i velocity^i, 1 - 1 / Wmax**2)
    enthalpy = max(density + G / (G - 1) pressure, atmosphere)
    export lorentz = 1 / sqrt(1 - v2)
    export rho = enthalpy lorentz**2 - pressure
    export S_i = enthalpy lorentz**2 velocity_i
    export S_ij = S_i velocity_j + pressure gamma_ij

    vn = velocity^k normal_k
    flow = alpha vn - beta^k normal_k
    flux(Dstar) = flow Dstar
    flux(Sstar_i) = flow Sstar_i + alpha volume pressure normal_i
    source(Sstar_i) = Sstar_j d_i(beta^j) + volume (alpha / 2 S^jk d_i(gamma_jk) - rho d_i(alpha))

    c2 = min(G abs(pressure) / enthalpy, 1)
    drag = 1 - v2 c2
    sound = sqrt(abs(c2 (1 - v2) (drag normal_k normal^k - (1 - c2) vn**2)))
    fastest = abs(alpha (1 - c2) vn / drag - beta^k normal_k) + abs(alpha) sound / drag

    # The state that the conserved variables stand for, made physical.
    present = less(Dstar, 2 atmosphere volume, 0, 1)
    mass = less(Dstar, 2 atmosphere volume, atmosphere volume, Dstar)
    size = sqrt(abs(Sstar_i Sstar^i))
    s = present size / mass
    Z = properSpeed(mass / volume, q, s)
    W = sqrt(1 + Z**2)
    heat = specificEnergy(Z, mass / volume, q, s)
    u_i = Z / max(size, 1e-100) Sstar_i

    limit(Dstar) = mass
    limit(Sstar_i) = mass (1 + G heat) u_i
    limit(density) = mass / (volume W)
    limit(velocity^i) = u^i / W
    dt(density) = 0
    dt(velocity^i) = 0
  `;
};

const polytrope = ({ k, gamma: G }: EquationOfState): Equations => equations({ k, G })`
  export pressure = k abs(density)**G
  q = 0
`;

const idealGas = ({ gamma: G }: EquationOfState): Equations => equations({ G })`
  fields taustar, pressure
  flux(taustar) = flow taustar + alpha volume pressure vn
  source(taustar) = volume (alpha S^ij K_ij - S^i d_i(alpha))

  q = present taustar / mass
  limit(taustar) = mass (Z**2 / (1 + W) + heat (W + (G - 1) Z**2 / W))
  limit(pressure) = (G - 1) heat mass / (volume W)
  dt(pressure) = 0
`;

const conserved = ({ eos, k, gamma: G, atmosphere }: Options): Equations =>
  equations({ k, G, atmosphere })`
    ${eos === 'polytrope' ? equations`pressure = 0` : equations``}
    metric gamma
    volume = sqrt(det(gamma))
    n = max(density, atmosphere)
    p = max(pressure, k n**G)
    v2 = velocity_i velocity^i
    W = 1 / sqrt(1 - v2)
    export Dstar = volume n W
    export Sstar_i = volume (n + G / (G - 1) p) W**2 velocity_i
    export taustar = volume W**2 (n W v2 / (1 + W) + p (1 / (G - 1) + v2))
  `;

export const perfectFluid = component({
  kind: 'matter',
  name: 'perfect-fluid',
  description: 'A relativistic fluid with shocks; data give its density, velocity^i and pressure',
  options,
  create(chosen, { setup }) {
    if (chosen.eos === 'polytrope' && chosen.k === 0)
      throw new InputError('a polytrope needs a positive k', [['k'], ['eos']]);
    return {
      suffix: chosen.suffix,
      equations: equations`
        ${euler(chosen)}
        ${chosen.eos === 'polytrope' ? polytrope(chosen) : idealGas(chosen)}
      `,
      initial: conserved(chosen),
      reconstruction: setup.create(wenoZ(), ['reconstruction']),
      undamped: ['density', 'velocity', 'pressure'],
    };
  },
});
