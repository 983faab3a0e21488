/**
 * Z3 for γ = hr dx² + ht dΩ², with any radial coordinate x and no centre. The sphere is treated as
 * the plane of y and z, with its curvature added to the Ricci tensor.
 */
import {
  component,
  equations,
  InputError,
  located,
  type Equations,
  type Problem,
  type Setup,
} from '@lapse/core';
import type { Space } from '@lapse/tensor';
import { discretisation, isEvolved, zEquations } from '../first-order/z-systems.js';
import { z3Options } from './z3.js';

/** An index that is always radial; it makes a field odd at a throat. */
const RADIAL: Record<string, Space> = { R: { name: 'the radial line', labels: ['x'] } };

const lapseGradient = (eta: number): Equations => equations({ eta }, RADIAL)`
  fields Ar_R
  A_i = Ar_x e_i
  dt(Ar_R) = d_R(dt(alpha) / alpha)
  ArFlux^k_R = along^k AFlux^x_R
  ArRelaxation_R = eta (d_R(alpha) / alpha - Ar_R)
`;

const shiftGradient = (eta: number): Equations => equations({ eta }, RADIAL)`
  fields b
  B_i^j = b e_i delta^j_x
  dt(b) = d_x(dt(beta^x))
  bFlux^k = along^k BFlux^x_x^x
  bRelaxation = eta (d_x(beta^x) - b)
`;

/** The coordinates are not Cartesian, so a grid with a centre or a flat far field would mislead. */
function requireLine({ grid, boundary, faces = {} }: Problem): void {
  const refuse = (cause: string, section: string): never => {
    const message = `the formulation "z3-wormhole" ${cause}`;
    throw located(new InputError(message, [['formulation'], [section]]));
  };
  if (grid && !['cartesian', 'interval'].includes(grid.component.name))
    refuse('needs a line along x; on the spherical grid, use "z3"', 'grid');
  if ([boundary, ...Object.values(faces)].some((each) => each?.component.name === 'sommerfeld'))
    refuse(
      'does not fit "sommerfeld"; those that fit are maximally-dissipative, excision',
      'boundary',
    );
}

/** The shift freezes with the lapse, and then sweeps the lapse into the throat until it is not resolved. */
function warnOfAdvection({ problem: { gauge }, events }: Setup): void {
  if (gauge?.shift?.component.name !== 'almost-killing' || !gauge.lapse?.options.advect) return;
  const advice = 'set gauge.lapse.advect = false';
  events.emit('notice', `warning: this gauge is unstable at a throat, after about 300M; ${advice}`);
}

export const z3Wormhole = component({
  kind: 'formulation',
  name: 'z3-wormhole',
  description: 'Z3 in spherical symmetry on a line through a throat; gamma_yy is the areal radius²',
  options: z3Options,
  create(options, { setup }) {
    const { n, eta } = options;
    requireLine(setup.problem);
    warnOfAdvection(setup);
    return {
      // The mixed components Kr = Kˣₓ, Dr = Dₓₓˣ, … vary slowly where the metric grows exponentially.
      equations: equations({ multiple: n, eta }, RADIAL)`
        ${zEquations(options)}
        ${isEvolved(setup, 'lapse') ? lapseGradient(eta) : equations`A_i = d_i(alpha) / alpha`}
        ${isEvolved(setup, 'shift') ? shiftGradient(eta) : equations`B_i^j = d_i(beta^j)`}
        fields hr, ht, Kr, Kt, Dr_R, Dt_R, Zr_R
        n = multiple
        Theta = 0

        e_i = d_i(x)
        along^k = delta^k_x
        sphere_ij = delta_ij - e_i e_j
        export gamma_ij = hr e_i e_j + ht sphere_ij
        export K_ij = hr Kr e_i e_j + ht Kt sphere_ij
        export K = Kr + 2 Kt
        D_kij = e_k (hr Dr_x e_i e_j + ht Dt_x sphere_ij)
        Z_i = Zr_x e_i
        R_ij = ricci(gamma)_ij + sphere_ij
        hrGradient_k = 2 hr Dr_x e_k
        htGradient_k = 2 ht Dt_x e_k

        dt(hr) = gammaDot_xx
        dt(ht) = gammaDot_yy
        dt(Kr) = (KDot_xx - Kr gammaDot_xx) / hr
        dt(Kt) = (KDot_yy - Kt gammaDot_yy) / ht
        dt(Dr_R) = d_R(gammaDot_xx / hr) / 2
        dt(Dt_R) = d_R(gammaDot_yy / ht) / 2
        dt(Zr_R) = ZDot_R

        KrFlux^k = along^k KFlux^x_xx / hr
        KtFlux^k = along^k KFlux^x_yy / ht
        DrFlux^k_R = along^k DFlux^x_Rxx / hr
        DtFlux^k_R = along^k DFlux^x_Ryy / ht
        ZrFlux^k_R = along^k ZFlux^x_R
        DrRelaxation_R = eta (d_R(hr) / (2 hr) - Dr_R)
        DtRelaxation_R = eta (d_R(ht) / (2 ht) - Dt_R)

        export hamiltonian = R^k_k + K**2 - KK^k_k - 16 pi rho
        # The Misner-Sharp mass, and the expansion of outgoing light.
        export massFunction = sqrt(ht) / 2 (1 + ht (Kt**2 - Dt_x**2 / hr))
        export nullExpansion = 2 (Dt_x / sqrt(hr) - Kt)
      `,
      initial: equations({}, RADIAL)`
        export hr = gamma_xx
        export ht = gamma_yy
        export Kr = K_xx / hr
        export Kt = K_yy / ht
        export Dr_R = d_R(hr) / (2 hr)
        export Dt_R = d_R(ht) / (2 ht)
        export Ar_R = d_R(alpha) / alpha
        export b = d_x(beta^x)
      `,
      ...discretisation(options, 'hr', 'ht'),
    };
  },
});
