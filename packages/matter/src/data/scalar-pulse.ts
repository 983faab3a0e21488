/** Conformally flat, maximal data for a real scalar, by the method of York (1979). */
import { blaming, component, equations, formula, RunError, z } from '@lapse/core';
import type { Equations, Expr } from '@lapse/core';
import { evaluate, joinEquations, parseEquations, partial, ZERO } from '@lapse/tensor';
import { realPotential } from '../potential.js';
import { scalar } from '../scalar.js';
import { requireMatter } from './matter-in.js';

/** A_ij is ψ² K_ij, which vanishes unless the field carries momentum. */
function unknowns(moves: boolean): Equations {
  const conformal = equations`
    fields psi
    flat_ij = delta_ij
    metric flat
  `;
  const longitudinal = equations`
    fields W^i
    A_ij = d_i(W_j) + d_j(W_i) - 2/3 d_k(W^k) delta_ij
  `;
  return joinEquations(conformal, moves ? longitudinal : equations`A_ij = 0`);
}

/** φ is f. Π is P / ψⁿ; for n = 6, the momentum constraint does not involve ψ. */
function constraints(
  source: Record<'f' | 'P' | 'V', Expr> & { n: number },
  moves: boolean,
): Equations {
  const hamiltonian = equations(source)`
    massDensity = d_i(f) d^i(f) psi / 2 + V psi**5
      + ((psi**(6 - n) P)**2 / 2 + A_ij A^ij / (16 pi)) / psi**7
    solve(psi) = d_i(d^i(psi)) + 2 pi massDensity
    outer(psi) = psi - 1
    guess(psi) = 1
  `;
  const momentum = equations(source)`
    solve(W^i) = d_j(A^ij) + 8 pi psi**(6 - n) P d^i(f)
    outer(W^i) = W^i
  `;
  return joinEquations(unknowns(moves), hamiltonian, ...(moves ? [momentum] : []));
}

/** The simplest chart that the profiles allow, judged by turning a ray about two axes. */
function chartFor(
  profiles: readonly Expr[],
  scale: number,
): `${'radial' | 'axial' | 'spherical'}Chart` {
  const radii = Array.from({ length: 40 }, (_, n) => (scale * (n + 1)) / (40.5 - n));
  const along = (polar: number, azimuth: number): number[] =>
    radii.flatMap((r) => {
      const [rho, z] = [r * Math.sin(polar), r * Math.cos(polar)];
      return evaluate(profiles, {
        x: rho * Math.cos(azimuth),
        y: rho * Math.sin(azimuth),
        z,
        t: 0,
      });
    });
  const reference = along(1, 0.4);
  const slack = 1e-10 * Math.max(...reference.map(Math.abs));
  const differs = (values: number[]): boolean =>
    values.some((value, at) => Math.abs(value - reference[at]) > slack);
  if (differs(along(1, 2.3))) return 'sphericalChart';
  return differs(along(2.7, 0.4)) ? 'axialChart' : 'radialChart';
}

const profile = z.union([z.number(), z.string()]).default(0);

export const scalarPulse = component({
  kind: 'initial_data',
  name: 'scalar-pulse',
  description: 'Any localised profile of the first real scalar, with the constraints solved',
  options: z.object({
    phi: profile.describe('φ, a formula in x, y, z, r and the params'),
    Pi: profile.describe('likewise ψⁿ Π, where ψ is the conformal factor'),
    Pi_power: z.number().min(0).max(6).default(6).describe('that n; 0 gives Π itself'),
    scale: z.number().positive().default(3).describe('roughly the radius that holds the pulse'),
    accuracy: z.number().min(1e-13).max(1e-3).default(1e-9).describe('of the spectral solve'),
  }),
  create({ scale, accuracy, Pi_power: n, ...profiles }, { setup }) {
    const [matter] = requireMatter(setup, scalar);
    const [f, P] = (['phi', 'Pi'] as const).map((key) =>
      blaming(['initial_data', key], () => formula(String(profiles[key]), setup.params)),
    );
    const moves = P !== ZERO && [0, 1, 2].some((axis) => partial(f, axis) !== ZERO);
    const slice = `
      export gamma_ij = psi**4 delta_ij
      export K_ij = A_ij / psi**2
      export phi${matter.suffix} = f
      export Pi${matter.suffix} = P / psi**n
    `;
    return {
      equations: joinEquations(unknowns(moves), parseEquations(slice, { f, P, n })),
      async solve() {
        const elliptic = await import('@lapse/elliptic');
        const advice = 'Try a weaker pulse, one that falls off faster, or a scale nearer its size';
        const solution = elliptic.solveSpectral({
          equations: constraints({ f, P, n, V: realPotential(matter, setup.params, f).V }, moves),
          chart: elliptic[chartFor([f, P], scale)]({ scale }),
          accuracy,
          name: 'the solve for the scalar pulse',
          advice,
        });
        if (solution.range('psi').min <= 0)
          throw new RunError(`this pulse closes space: its conformal factor has a zero. ${advice}`);
        // At a loose accuracy the integral is far better than the slope of ψ at infinity.
        return { sample: solution.sample, results: { adm_mass: solution.integral('massDensity') } };
      },
    };
  },
});
