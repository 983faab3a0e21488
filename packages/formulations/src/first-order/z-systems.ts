/** What the first-order forms of Z4 and Z3 share (Bona et al. 2003; Alic 2009). */
import {
  equations,
  InputError,
  located,
  z,
  type Equations,
  type EquationSet,
  type Setup,
} from '@lapse/core';
import { Scope } from '@lapse/tensor';
import { centredReconstruction } from './centred-volumes.js';
import { asBalanceLaws } from './reduction.js';

export const firstOrderOptions = {
  zeta: z
    .number()
    .default(-1)
    .describe('orders the derivatives in the Ricci tensor: 1 as usual, −1 as de Donder'),
  mu: z.number().default(1).describe('the multiple of the curl of ∂β in the equation for Z'),
  kappa: z.number().nonnegative().default(0).describe('the rate at which Z and Θ are damped'),
  eta: z
    .number()
    .nonnegative()
    .default(0)
    .describe('the rate at which A, B and D relax to the derivatives that they stand for'),
  finite_volumes: z
    .boolean()
    .default(true)
    .describe("false takes the grid's differences and Kreiss-Oliger dissipation instead"),
};

export type FirstOrderOptions = z.output<z.ZodObject<typeof firstOrderOptions>>;

/**
 * Rates and fluxes of γ, K, Θ and Z and of the gradients A, B and D. The including system provides
 * those, the Ricci tensor `R_ij`, and `n`, the multiple of the energy constraint that Z3 moves.
 */
export const zEquations = ({ zeta, mu, kappa }: FirstOrderOptions): Equations =>
  equations({ zeta, mu, kappa })`
    metric gamma

    KK_ij = K_ik K^k_j
    gammaDot_ij = Lie(beta, gamma_ij) - 2 alpha K_ij
    ThetaDot = beta^k d_k(Theta) - Z^k d_k(alpha) - 2 kappa alpha Theta
      + alpha ((R^k_k + (K - 2 Theta) K - KK^k_k) / 2 + D^k(Z_k) - 8 pi rho)
    KDot_ij = Lie(beta, K_ij) - D_i(d_j(alpha)) - (n/2 ThetaDot + kappa alpha Theta) gamma_ij
      + alpha (R_ij + 2 sym(D_i(Z_j)) - 2 KK_ij + (K - 2 Theta) K_ij)
      + 4 pi alpha ((S^k_k - rho) gamma_ij - 2 S_ij)
    ZDot_i = Lie(beta, Z_i) - Theta d_i(alpha)
      + alpha (momentum_i + d_i(Theta) - 2 K_ik Z^k - kappa Z_i)

    D_k = gamma^ij D_kij
    E_k = gamma^ij D_ijk
    V_k = D_k - E_k - Z_k
    lambda^k_ij = D^k_ij - (1 + zeta) sym_ij(D_ij^k - delta^k_i E_j)
      + sym_ij(delta^k_i (A_j - D_j + 2 V_j)) - n/2 V^k gamma_ij

    # Gradients across the flux are carried by the shift, so that no speed crosses another.
    AFlux^k_i = -beta^k A_i + delta^k_i (beta^l A_l - dt(alpha) / alpha)
    BFlux^k_i^j = -beta^k B_i^j + delta^k_i (beta^l B_l^j - dt(beta^j))
    DFlux^k_lij = -beta^k D_lij + delta^k_l (alpha K_ij - sym(B_i^m gamma_mj))
    KFlux^k_ij = -beta^k K_ij + alpha lambda^k_ij
    ThetaFlux^k = -beta^k Theta + alpha V^k
    ZFlux^k_i = -beta^k Z_i + alpha (delta^k_i (K - Theta) - K^k_i) + mu (B_i^k - delta^k_i B_l^l)

    alphaGradient_i = alpha A_i
    betaGradient_i^j = B_i^j

    export ricciOrdering = zeta
    export Gamma^i = 2 E^i - D^i + 2 Z^i
    export Gt^i = 2 det(gamma)**(1/3) (E^i - D^i / 3 + Z^i)
    constraint z_i = Z_i
  `;

/** Whether the lapse or the shift is evolved. One that is solved for has no equation to reduce. */
export function isEvolved(setup: Setup, part: 'lapse' | 'shift'): boolean {
  const choice = setup.problem.gauge?.[part];
  const set = choice && setup.create(choice, ['gauge', part]);
  if (set?.hook) {
    const cause = `a first-order formulation needs a ${part} that is evolved or prescribed, which "${choice?.component.name}" is not`;
    throw located(new InputError(cause, [['formulation'], ['gauge', part]]));
  }
  return set !== undefined && new Scope(set.equations).fields.length > 0;
}

/** The fields of both systems in three dimensions, apart from Θ. */
export function cartesianFields({ eta }: FirstOrderOptions, setup: Setup): Equations {
  const lapse = isEvolved(setup, 'lapse')
    ? equations({ eta })`
        fields A_i
        dt(A_i) = d_i(dt(alpha) / alpha)
        ARelaxation_i = eta (d_i(alpha) / alpha - A_i)
      `
    : equations`A_i = d_i(alpha) / alpha`;
  const shift = isEvolved(setup, 'shift')
    ? equations({ eta })`
        fields B_i^j
        dt(B_i^j) = d_i(dt(beta^j))
        BRelaxation_i^j = eta (d_i(beta^j) - B_i^j)
      `
    : equations`B_i^j = d_i(beta^j)`;
  return equations({ eta })`
    ${lapse}
    ${shift}
    fields gamma_(ij), K_(ij), Z_i, D_k_(ij)
    R_ij = ricci(gamma)_ij
    gammaGradient_kij = 2 D_kij

    dt(gamma_ij) = gammaDot_ij
    dt(K_ij) = sym(KDot_ij)
    dt(Z_i) = ZDot_i
    dt(D_kij) = d_k(gammaDot_ij) / 2

    constraint gradient_kij = d_k(gamma_ij) / 2 - D_kij
    DRelaxation_kij = eta gradient_kij
  `;
}

export const cartesianInitial = (): Equations => equations`
  export A_i = d_i(alpha) / alpha
  export B_i^j = d_i(beta^j)
  export D_kij = d_k(gamma_ij) / 2
`;

/**
 * With finite volumes, the fields that have no flux get no dissipation at all. That includes the
 * almost-Killing gauge's: to smooth it and not the shift would roughen the shift.
 */
export const discretisation = (
  { finite_volumes }: FirstOrderOptions,
  ...metric: string[]
): Pick<EquationSet, 'recast' | 'undamped'> => ({
  undamped: finite_volumes ? ['alpha', 'beta', 'killing', ...metric] : [],
  recast: (system, scope) =>
    asBalanceLaws(
      system,
      scope,
      system.members[0].set.reconstruction ??
        (finite_volumes ? centredReconstruction(3) : undefined),
    ),
});
