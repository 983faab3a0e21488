/**
 * Boson stars in isotropic coordinates. With σ = √(4π) φ(0), the unknowns are scaled so that they
 * have a Newtonian limit: ψ = 1 + σ u, α = 1 + σ w and ω = m (1 − σ E). That limit is the first guess.
 */
import { equations, formula, RunError, type Equations, type Expr } from '@lapse/core';
import {
  followSpectral,
  radialChart,
  type SpectralProblem,
  type SpectralSolution,
} from '@lapse/elliptic';
import { ConvergenceError } from '@lapse/numerics';
import { field, joinEquations } from '@lapse/tensor';
import type { Boson } from './boson-star.js';

interface Star {
  readonly bosons: readonly Boson[];
  readonly sigma: number;
  /** The square of the excited field over that of the nodeless one, at the centre. */
  readonly share: number;
}

/** A state is φ = √a2 f exp(−iωt), with f(0) = 1; g is the excited state's f. */
function structure({ bosons, sigma, share }: Star): Equations {
  const [first, second] = bosons;
  const squared = sigma ** 2 / (4 * Math.PI);
  const bindings = (boson: Boson, shape: string, a2: number): Record<string, Expr | number> => ({
    ...boson.potential(formula('a2 * shape^2', { a2, shape: field(shape) })),
    m: boson.mass,
    a2,
    sigma,
  });
  const nodeless = equations(bindings(first, 'f', squared))`
    fields u, w, f
    flat_ij = delta_ij
    metric flat
    psi = 1 + sigma u
    alpha = 1 + sigma w
    drift_i = d_i(alpha) / alpha + 2 d_i(psi) / psi
    omega = m (1 - sigma E)

    kinetic = a2 (omega f / alpha)**2
    rho = (kinetic + a2 d_i(f) d^i(f) / psi**4) / 2 + V + rho2
    solve(u) = d_i(d^i(u)) + 2 pi psi**5 rho / sigma
    solve(w) = d_i(d^i(w)) + 2 d_i(psi) d^i(w) / psi - 8 pi psi**4 alpha (kinetic - V + pull2) / sigma
    solve(f) = d_i(d^i(f)) + drift_i d^i(f) + psi**4 ((omega / alpha)**2 - 2 slope) f
    particles = psi**6 a2 omega f**2 / alpha

    outer(u) = u
    outer(w) = w
    outer(f) = f
    s2 = sigma (m r)**2
    guess(w) = -1.34 / sqrt(1 + 0.42 s2)
    guess(u) = 0.67 / sqrt(1 + 0.42 s2)
    guess(f) = (1 + 0.054 s2)**(-4)
  `;
  if (!second) {
    return equations`
      ${nodeless}
      rho2 = 0
      pull2 = 0
    `;
  }
  const excited = equations(bindings(second, 'g', share * squared))`
    fields g
    omega2 = m (1 - sigma E2)
    kinetic2 = a2 (omega2 g / alpha)**2
    rho2 = (kinetic2 + a2 d_i(g) d^i(g) / psi**4) / 2 + V
    pull2 = kinetic2 - V
    solve(g) = d_i(d^i(g)) + drift_i d^i(g) + psi**4 ((omega2 / alpha)**2 - 2 slope) g
    particles2 = psi**6 a2 omega2 g**2 / alpha
    outer(g) = g
    guess(g) = (1 - s2 / 4.9) (1 + 0.04 s2)**(-5)
  `;
  return joinEquations(nodeless, excited);
}

const radiusOf = ({ bosons, sigma }: Star): number =>
  (3 * bosons.length) / (bosons[0].mass * Math.sqrt(sigma));

/** A star that needs more is refused in seconds rather than minutes. */
const MOST_POINTS = 260;

const problemOf = (star: Star): SpectralProblem => ({
  equations: structure(star),
  chart: radialChart({ scale: radiusOf(star) }),
  eigenvalues: {
    E: { guess: 0.69, condition: 'f - 1' },
    ...(star.bosons.length > 1 && { E2: { guess: 0.25, condition: 'g - 1' } }),
  },
  maxUnknowns: MOST_POINTS * (2 + star.bosons.length),
});

/** Whether every state is bound and has its number of nodes, and the lapse is positive. */
function isStar(solution: SpectralSolution, star: Star): boolean {
  const radii = Array.from({ length: 200 }, (_, n) => (radiusOf(star) * n) / (200 - n));
  const rows = radii.map((radius) => solution.sample(radius, 0, 0));
  const nodesOf = (state: number): number => {
    const values = rows.map((row) => row[2 + state]).filter((value) => Math.abs(value) > 1e-4);
    return values.filter((value, at) => value * values[at - 1] < 0).length;
  };
  return (
    1 + star.sigma * rows[0][1] > 0 &&
    Object.values(solution.eigenvalues).every((E, state) => E > 0 && nodesOf(state) === state)
  );
}

function follow(
  starAt: (parameter: number) => Star,
  [from, to]: readonly number[],
  longestStep: number,
  start?: SpectralSolution,
): SpectralSolution {
  let reached = starAt(from);
  const accept = (solution: SpectralSolution, parameter: number): boolean => {
    const found = isStar(solution, starAt(parameter));
    if (found) reached = starAt(parameter);
    return found;
  };
  const steps = Math.max(1, Math.ceil(Math.abs(to - from) / longestStep));
  try {
    const problemAt = (parameter: number): SpectralProblem => ({
      ...problemOf(starAt(parameter)),
      start,
    });
    return followSpectral(problemAt, { from, to, steps, accept });
  } catch (error) {
    if (!(error instanceof ConvergenceError)) throw error;
    const amplitudes = [1, reached.share]
      .slice(0, reached.bosons.length)
      .map((share) => (reached.sigma * Math.sqrt(share / (4 * Math.PI))).toPrecision(3));
    const residual = Number.isNaN(error.residual)
      ? ''
      : `, where the solve stalls at the residual ${error.residual.toExponential(1)}`;
    throw new RunError(
      `no such star was found: the family ends near the central amplitude ${amplitudes.join(' and ')}${residual}. ` +
        'Try a smaller amplitude or ratio',
    );
  }
}

/** A σ so small that neither relativity nor self-interaction matters much. */
function newtonianSigma([{ mass, massAt }]: readonly Boson[], wanted: number): number {
  let sigma = Math.min(wanted, 0.03);
  const interaction = (): number => Math.abs((massAt(sigma ** 2 / (4 * Math.PI)) / mass) ** 2 - 1);
  while (sigma > 1e-6 && !(interaction() < 0.2 * sigma)) sigma /= 2;
  return sigma;
}

const MOST_SECANT_STEPS = 40;

/** `ratio` is that of the particle numbers, excited over nodeless. */
export function bosonStructure(
  bosons: readonly Boson[],
  sigma: number,
  ratio: number,
): { solution: SpectralSolution; share: number } {
  const amplitudes = [newtonianSigma(bosons, sigma), sigma].map(Math.log);
  const withShare = (share: number): Star => ({ bosons, sigma, share });
  let solution = follow((log) => ({ ...withShare(0), sigma: Math.exp(log) }), amplitudes, 0.7);
  let [share, miss, slope] = [0, -ratio, 2];
  for (let step = 0; Math.abs(miss) > 1e-9 * ratio; step++) {
    if (step === MOST_SECANT_STEPS || !(slope > 0))
      throw new RunError(
        `no star of this amplitude has the ratio ${ratio}; it ends near ${ratio + miss}`,
      );
    const next = Math.max(share - miss / slope, share / 2);
    solution = follow(withShare, [share, next], 0.3 * (1 + share), solution);
    const found = solution.integral('particles2') / solution.integral('particles') - ratio;
    [share, miss, slope] = [next, found, (found - miss) / (next - share)];
  }
  return { solution, share };
}
