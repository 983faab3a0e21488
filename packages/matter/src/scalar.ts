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
  description: 'A complex scalar field phiRe + i phiIm, whose potential depends on its modulus',
  options: z.object({ ...potentialOptions('phi_squared, which is |φ|²,'), suffix }),
  create(options, { setup }) {
    const [re, im] = ['phiRe', 'phiIm'].map((name) => field(name + options.suffix));
    const squared = add(multiply(re, re), multiply(im, im));
    return {
      suffix: options.suffix,
      equations: equations(complexPotential(options, setup.params, squared))`
        fields phiRe, phiIm, PiRe, PiIm
        metric gamma

        dt(phiRe) = beta^i d_i(phiRe) + alpha PiRe
        dt(phiIm) = beta^i d_i(phiIm) + alpha PiIm
        dt(PiRe) = beta^i d_i(PiRe) + gamma^ij (alpha d_ij(phiRe) + d_i(alpha) d_j(phiRe))
          + alpha (K PiRe - Gamma^i d_i(phiRe) - 2 slope phiRe)
        dt(PiIm) = beta^i d_i(PiIm) + gamma^ij (alpha d_ij(phiIm) + d_i(alpha) d_j(phiIm))
          + alpha (K PiIm - Gamma^i d_i(phiIm) - 2 slope phiIm)

        kinetic = PiRe**2 + PiIm**2
        gradient_ij = d_i(phiRe) d_j(phiRe) + d_i(phiIm) d_j(phiIm)
        export rho = (kinetic + gradient^i_i) / 2 + V
        export S_i = -PiRe d_i(phiRe) - PiIm d_i(phiIm)
        export S_ij = gradient_ij + ((kinetic - gradient^k_k) / 2 - V) gamma_ij

        export modulus = sqrt(phiRe**2 + phiIm**2)
        # The Noether charge per coordinate volume.
        export particles = sqrt(det(gamma)) (phiIm PiRe - phiRe PiIm)
      `,
    };
  },
});
