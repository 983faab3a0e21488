/** Time-symmetric waves with the metric ψ⁴ [e^(2q) (dρ² + dz²) + ρ² dφ²] (Brill 1959). */
import { component, equations, formula, RunError, z, type Expr, type Solution } from '@lapse/core';

export const brill = component({
  kind: 'initial_data',
  name: 'brill',
  description: 'A Brill wave at rest, with q = a ρ² exp(−ρ²/σ_ρ² − z²/σ_z²) (Holz et al. 1993)',
  options: z.object({
    amplitude: z.number().default(2).describe('a'),
    sigma_rho: z.number().positive().default(1).describe('the width of q away from the axis'),
    sigma_z: z.number().positive().default(1).describe('the width of q along the axis'),
    accuracy: z
      .number()
      .min(1e-13)
      .max(1e-2)
      .default(1e-9)
      .describe('the spectral grid grows until its last coefficients are this small, relatively'),
  }),
  create({ accuracy, ...shape }) {
    const q = formula(
      'amplitude * (x^2 + y^2) * exp(-(x^2 + y^2) / sigma_rho^2 - z^2 / sigma_z^2)',
      shape,
    );
    return {
      // The tiny number keeps points on the axis finite, where the numerator vanishes.
      equations: equations({ q })`
        fields psi
        around_i = levi_izj x^j
        export gamma_ij = psi**4 (exp(2 q) delta_ij
          + (1 - exp(2 q)) around_i around_j / (x**2 + y**2 + 1e-30))
      `,
      solve: () => solveBrill(q, 2 * Math.max(shape.sigma_rho, shape.sigma_z), accuracy),
    };
  },
});

async function solveBrill(q: Expr, scale: number, accuracy: number): Promise<Solution> {
  const { axialChart, solveSpectral } = await import('@lapse/elliptic');
  const solution = solveSpectral({
    // The chart lies in the plane y = 0, where x is ρ.
    equations: equations({ q })`
      fields psi
      solve(psi) = delta^ij d_ij(psi) + (d_xx(q) + d_zz(q)) psi / 4
      outer(psi) = psi - 1
      guess(psi) = 1
    `,
    chart: axialChart({ points: 48, polar: 24, scale }),
    accuracy,
    name: 'the Brill wave',
    advice: 'Try a smaller amplitude, widths that are more alike, or a larger `accuracy`',
  });
  if (!(solution.range('psi').min > 0)) {
    throw new RunError(
      'no asymptotically flat Brill wave is this strong: ψ changes sign. Try a smaller amplitude',
    );
  }
  return {
    sample: solution.sample,
    results: {
      // Brill's form of the mass has a positive integrand, so weak waves lose no digits.
      adm_mass: solution.integral('delta^ij d_i(psi) d_j(psi) / psi**2') / (2 * Math.PI),
      psi_origin: solution.at('psi'),
    },
  };
}
