import { component, equations, z, type Equations } from '@lapse/core';
import {
  componentOf,
  coordinates,
  derivation,
  field,
  joinEquations,
  ONE,
  Scope,
  tensor,
  ZERO,
  type Tensor,
} from '@lapse/tensor';
import { gaugeOptions, gaugeSource } from './gauge-source.js';

/** The 3+1 split of the metric ψ_ab, and its first derivatives in terms of the evolved fields. */
const kinematics = (): Equations => equations`
  fields psi_(ab), Pi_(ab), Phi_i_(ab)
  metric gamma

  export gamma_ij = psi_ij
  export beta^i = gamma^ij psi_tj
  export alpha = sqrt(beta^i psi_ti - psi_tt)

  # The unit normal with its index down and up, and the inverse metric.
  normal_a = -alpha d_a(t)
  n^a = (delta^a_t - delta^a_i beta^i) / alpha
  psiUp^ab = delta^a_i delta^b_j gamma^ij - n^a n^b

  dpsi_cab = d_c(t) (beta^i Phi_iab - alpha Pi_ab) + delta^i_c Phi_iab
  C_cab = (dpsi_acb + dpsi_bca - dpsi_cab) / 2
  export K_ij = Pi_ij / 2 + sym(n^a Phi_ija)
`;

const lightSpeed = (): Equations => equations`
  export maxSpeed = max(alpha sqrt(gamma^xx) + abs(beta^x),
    max(alpha sqrt(gamma^yy) + abs(beta^y), alpha sqrt(gamma^zz) + abs(beta^z)))
`;

/** ∂_a H_b by the chain rule, with no derivative of a field, so the principal part stays as it is. */
function sourceGradient(source: Equations): Tensor {
  const scope = new Scope(equations`
    ${kinematics()}
    ${source}
  `);
  const [H, dpsi] = [scope.evaluate('H_b'), scope.evaluate('dpsi_cab')];
  const [{ components }] = scope.fields;
  const along = coordinates.map((coordinate, axis) =>
    derivation((leaf) => {
      const metric = components.find(({ name }) => leaf === field(name));
      return metric ? componentOf(dpsi, axis, ...metric.index) : leaf === coordinate ? ONE : ZERO;
    }),
  );
  return tensor([H.slots[0], H.slots[0]], (a, b) => along[a](H.components[b]));
}

/** Lindblom et al. (2006), equations 35 to 37, with γ₁ = −1, for which no shocks can form. */
export const generalizedHarmonic = component({
  kind: 'formulation',
  name: 'generalized-harmonic',
  description:
    'The first-order generalized harmonic system; it has its own gauge, so takes no lapse or shift',
  options: z.object({
    gamma0: z
      .number()
      .nonnegative()
      .default(1)
      .describe('the damping rate of the gauge constraint'),
    gamma2: z
      .number()
      .nonnegative()
      .default(1)
      .describe('the damping rate of the constraint ∂ψ = Φ'),
    damping_time: z
      .enum(['proper', 'coordinate'])
      .optional()
      .describe(
        'the time of those two rates, by default proper; coordinate keeps them up as the lapse collapses',
      ),
    follow_light: z
      .boolean()
      .optional()
      .describe('whether the time step and the dissipation follow the coordinate speed of light'),
    ...gaugeOptions,
  }),
  create({ gamma0, gamma2, damping_time: clock, follow_light: followLight, ...gauge }) {
    const source = gaugeSource(gauge);
    return {
      equations: equations({
        rate0: gamma0,
        rate2: gamma2,
        power: Number(clock === 'coordinate'),
        dH: sourceGradient(source),
      })`
        ${kinematics()}
        ${source}
        ${followLight ? lightSpeed() : joinEquations()}

        gamma0 = rate0 / alpha**power
        gamma2 = rate2 / alpha**power
        constraint gauge_a = H_a + psiUp^bc C_abc
        constraint reduction_iab = d_i(psi_ab) - Phi_iab

        # T_ab − ψ_ab T / 2 from its projections, where e carries spatial indices into spacetime.
        e^i_a = delta^i_a + d_a(t) beta^i
        matter_ab = (rho + S^i_i) / 2 normal_a normal_b + 2 sym(normal_a e^i_b S_i)
          + e^i_a e^j_b (S_ij + (rho - S^k_k) / 2 gamma_ij)

        PhiUp_i^c_a = psiUp^cd Phi_ida
        CUp^de_a = psiUp^dc psiUp^ef C_acf
        nPhi_ia = n^c Phi_ica
        nPi_a = n^c Pi_ca

        dt(psi_ab) = beta^i Phi_iab - alpha Pi_ab
        dt(Pi_ab) = beta^k d_k(Pi_ab) - alpha gamma^ki d_k(Phi_iab) - gamma2 beta^k reduction_kab
          + 2 alpha (gamma^ij PhiUp_i^d_a Phi_jdb - psiUp^cd Pi_ca Pi_db - CUp^de_a C_bde)
          - 2 alpha (sym(dH_ab) - psiUp^cd H_c C_dab)
          - alpha (n^c nPi_c / 2 Pi_ab + nPi_i gamma^ij Phi_jab)
          + alpha gamma0 (2 sym(gauge_a normal_b) - n^c gauge_c psi_ab)
          - 16 pi alpha matter_ab
        dt(Phi_iab) = beta^k d_k(Phi_iab) - alpha d_i(Pi_ab) + alpha gamma2 reduction_iab
          + alpha (n^c nPhi_ic / 2 Pi_ab + gamma^jk nPhi_ij Phi_kab)
      `,
      // The lapse and shift start to change as the harmonic condition says, since H_a = 0 at t = 0.
      initial: equations`
        metric gamma
        e^i_a = delta^i_a + d_a(t) beta^i
        export psi_ab = e^i_a e^j_b gamma_ij - alpha**2 d_a(t) d_b(t)
        export Phi_iab = d_i(psi_ab)

        # Each is ∂t − βᵏ∂ₖ of its field.
        lapseRate = -alpha**2 K
        shiftRate^i = alpha**2 Gamma^i - alpha gamma^ij d_j(alpha)
        metricRate_ij = 2 sym(gamma_ik d_j(beta^k)) - 2 alpha K_ij
        export Pi_ab = (2 alpha lapseRate d_a(t) d_b(t) - e^i_a e^j_b metricRate_ij
          - 2 sym(d_a(t) e^j_b gamma_ij shiftRate^i)) / alpha
      `,
    };
  },
});
