/** Z4 reduced along the axial Killing vector ξ and split 2+1 (Rinne and Stewart 2005). */
import { component, equations, InputError, located, z, type Equations } from '@lapse/core';
import { ZERO } from '@lapse/tensor';
import { asBalanceLaws } from '../first-order/reduction.js';
import { firstOrderOptions, isEvolved } from '../first-order/z-systems.js';
import { slicingCoupling, warnOfDefect } from '../z4/z4.js';
import { conversions, LETTERS, regularFields, regularInitial } from './regular.js';

/** λ is the length of ξ; χ and Kphi are the extrinsic curvature across and along it; E and B its twist. */
const covariantEquations = (m: number, kappa: number): Equations => equations(
  { m, kappa, ...conversions() },
  LETTERS,
)`
  metric H_AB

  J_A = lift^i_A S_i
  Jphi = xi^i S_i / lambda**2
  stress_AB = lift^i_A lift^j_B S_ij
  shear_A = lift^i_A xi^j S_ij / lambda**2
  tau = xi^i xi^j S_ij / lambda**2

  L_A = d_A(lambda) / lambda
  A_A = d_A(alpha) / alpha
  DDlambda_AB = D_A(d_B(lambda)) / lambda
  chi = chi^A_A
  EE = E_A E^A
  export K = chi + Kphi
  export Khat = K - m Theta

  energy = (chi**2 - chi_AB chi^AB + H^AB ricci(H)_AB) / 2 - DDlambda^A_A + chi Kphi
    - lambda**2 (EE + B**2) / 4 - 8 pi rho
  flow_A = D^B(chi_AB) - d_A(K) + L^B chi_AB - L_A Kphi
    - lambda**2 / 2 B epsilon_AB E^B - 8 pi J_A
  swirl = (D_A(E^A) + 3 L_A E^A) / 2 - 8 pi Jphi

  # Zero for a solution. It gives de Donder's ordering; the mean ordering is unstable on the axis.
  ordering_AB = H^CE sym_AB(d_A(D_CBE) - d_C(D_ABE))

  chiDot_AB = alpha (ricci(H)_AB + ordering_AB - DDlambda_AB + 2 sym(D_A(Zplane_B))
      + (K - 2 Theta) chi_AB - 2 chi_AC chi^C_B + lambda**2 / 2 (E_A E_B - B**2 H_AB)
      - 8 pi (stress_AB + (rho - stress^C_C - tau) / 2 H_AB))
    - D_A(d_B(alpha)) - kappa alpha Theta H_AB
  KphiDot = alpha (L_A (2 Zplane^A - A^A) - DDlambda^A_A + (K - 2 Theta) Kphi
    - lambda**2 / 2 (EE - B**2) - 4 pi (rho - stress^A_A + tau) - kappa Theta)
  EDot^A = alpha (epsilon^AB (d_B(B) + B (3 L_B + A_B - 2 Zplane_B))
    + (chi + 3 Kphi - 2 Theta) E^A + 2 d^A(Zphi) - 16 pi shear^A)
  BDot = alpha (epsilon^AB (d_B(E_A) + E_A A_B) + chi B)
  ZDot_A = alpha (flow_A + d_A(Theta) - Theta A_A - 2 chi_AB Zplane^B - kappa Zplane_A)
  dt(Theta) = alpha (energy + D_A(Zplane^A) + (L_A - A_A) Zplane^A - (K + 2 kappa) Theta)
  dt(Zphi) = alpha (swirl - E^A Zplane_A - kappa Zphi)

  export ricciOrdering = -1
  constraint theta = Theta
  constraint z_i = cartesian_i^P Z_P + Zphi gamma_ij xi^j
`;

/** Noise next to the axis grows at 0.3, and does not at 0.5. */
const LEAST_DISSIPATION = 0.5;

export const z211 = component({
  kind: 'formulation',
  name: 'z211',
  description: 'Z(2+1)+1: first-order Z4 in axisymmetry, with twist and a regular axis',
  options: z.object({ m: slicingCoupling, kappa: firstOrderOptions.kappa }),
  create({ m, kappa }, { setup }) {
    const refuse = (cause: string, ...path: string[]): never => {
      throw located(new InputError(`the formulation "z211" ${cause}`, [['formulation'], path]));
    };
    const grid = setup.problem.grid;
    if (
      grid?.component.name === 'axisymmetric' &&
      Number(grid.options.dissipation) < LEAST_DISSIPATION
    ) {
      const advice = `set grid.dissipation to ${LEAST_DISSIPATION} or more`;
      setup.events.emit('notice', `warning: z211 is unstable on the axis; ${advice}`);
    }
    isEvolved(setup, 'lapse');
    warnOfDefect(m, setup);
    return {
      equations: equations`
        ${regularFields()}
        ${covariantEquations(m, kappa)}
      `,
      initial: regularInitial(),
      recast(system, scope) {
        if (grid && grid.component.name !== 'axisymmetric')
          refuse('needs the axisymmetric grid', 'grid');
        if (system.quantity('beta^i').components.some((part) => part !== ZERO))
          refuse('needs the shift "zero"', 'gauge', 'shift');
        return asBalanceLaws(system, scope);
      },
    };
  },
});
