import { component, equations } from '@lapse/core';

/** Without it, errors next to an axis or a centre grow by e in about one spacing's time. */
export const STIFFENED_METRIC = { tensor: 'gamma', through: 'K', weight: 'alpha gamma^xx' };

/** York (1979). It is only weakly hyperbolic, so it serves as a reference and not for production. */
export const adm = component({
  kind: 'formulation',
  name: 'adm',
  description: 'The standard 3+1 equations of Arnowitt, Deser and Misner, in the form of York',
  create(_, { setup }) {
    setup.events.emit(
      'notice',
      'warning: adm is only weakly hyperbolic, so fine grids are unstable',
    );
    return {
      equations: equations`
      fields gamma_(ij), K_(ij)
      metric gamma

      dt(gamma_ij) = Lie(beta, gamma_ij) - 2 alpha K_ij
      dt(K_ij) = Lie(beta, K_ij) - D_i(d_j(alpha))
        + alpha (ricci(gamma)_ij + K K_ij - 2 K_ik K^k_j)
        + 4 pi alpha ((S^k_k - rho) gamma_ij - 2 S_ij)
    `,
      stiffened: STIFFENED_METRIC,
    };
  },
});
