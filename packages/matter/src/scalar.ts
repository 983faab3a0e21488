/** Minimally coupled scalar fields, with the Lagrangian −|∇φ|²/2 − V and Π = nᵃ ∂ₐ φ. */
import { component, equations, z } from '@lapse/core';
import { add, field, multiply } from '@lapse/tensor';
import { suffix } from './options.js';
import { complexPotential, potentialOptions, realPotential } from './potential.js';

export const scalar = component({
  kind: 'matter',
  name: 'scalar',
  description: 'A real scalar field phi, with Pi its derivative along the normal',
  options: z.object({ ...potentialOptions('phi'), suffix }),
  create: (options, { setup }) => ({
    suffix: options.suffix,
    equations: equations(realPotential(options, setup.params, field(`phi${options.suffix}`)))`
      fields phi, Pi
      metric gamma

      dt(phi) = beta^i d_i(phi) + alpha Pi
      dt(Pi) = beta^i d_i(Pi) + gamma^ij (alpha d_ij(phi) + d_i(alpha) d_j(phi))
        + alpha (K Pi - Gamma^i d_i(phi) - slope)

      gradient = gamma^ij d_i(phi) d_j(phi)
      export rho = (Pi**2 + gradient) / 2 + V
      export S_i = -Pi d_i(phi)
      export S_ij = d_i(phi) d_j(phi) + ((Pi**2 - gradient) / 2 - V) gamma_ij
    `,
  }),
});

export const complexScalar = component({
  kind: 'matter',
  name: 'complex-scalar',
  description:
    'A complex scalar field Phi, with Pi its derivative along the normal; the potential depends on |Phi|',
  options: z.object({ ...potentialOptions('phi_squared, which is |φ|²,'), suffix }),
  create(options, { setup }) {
    const [re, im] = ['RePhi', 'ImPhi'].map((name) => field(name + options.suffix));
    const squared = add(multiply(re, re), multiply(im, im));
    return {
      suffix: options.suffix,
      equations: equations(complexPotential(options, setup.params, squared))`
        complex fields Phi, Pi
        metric gamma

        dt(Phi) = beta^i d_i(Phi) + alpha Pi
        dt(Pi) = beta^i d_i(Pi) + gamma^ij (alpha d_ij(Phi) + d_i(alpha) d_j(Phi))
          + alpha (K Pi - Gamma^i d_i(Phi) - 2 slope Phi)

        kinetic = re(conj(Pi) Pi)
        gradient_ij = re(conj(d_i(Phi)) d_j(Phi))
        export rho = (kinetic + gradient^i_i) / 2 + V
        export S_i = -re(conj(Pi) d_i(Phi))
        export S_ij = gradient_ij + ((kinetic - gradient^k_k) / 2 - V) gamma_ij

        # The Noether charge per coordinate volume.
        export particles = sqrt(det(gamma)) im(conj(Pi) Phi)
      `,
    };
  },
});
