import { ConvergenceError } from './errors.js';
import { gmres, type GmresOptions, type LinearMap } from './gmres.js';
import { factorise } from './linear.js';
import { Matrix } from './matrix.js';
import { addScaled, maxNorm, norm } from './vectors.js';

export interface NewtonOptions {
  /** Returns a new array, as long as x. */
  readonly residual: (x: Float64Array) => ArrayLike<number>;
  readonly guess: ArrayLike<number>;
  /** Done when no residual exceeds this; by default 1e-10. */
  readonly tolerance?: number;
  /** Also done when a full step is below this fraction of the largest unknown; by default 1e-13. */
  readonly stepTolerance?: number;
  /** By default 40. */
  readonly maxIterations?: number;
  /** What is being solved, and what to try if that fails, for the error message. */
  readonly name?: string;
  readonly advice?: string;
}

export interface NewtonResult {
  readonly solution: Float64Array;
  /** The largest residual. */
  readonly residual: number;
  readonly iterations: number;
}

/** The step s with J(x) s = f, and whether it can be trusted as a measure of the error. */
type Correction = (x: Float64Array, f: Float64Array) => { step: Float64Array; exact: boolean };

const SMALLEST_DAMPING = 2 ** -12;

function iterate(options: NewtonOptions, correct: Correction): NewtonResult {
  const { tolerance = 1e-10, stepTolerance = 1e-13, maxIterations = 40 } = options;
  const evaluate = (at: Float64Array): Float64Array => {
    const values = options.residual(at);
    return values instanceof Float64Array ? values : Float64Array.from(values);
  };
  let x = Float64Array.from(options.guess);
  let f = evaluate(x);

  for (let iterations = 0; ; iterations++) {
    const residual = maxNorm(f);
    const fail = (cause: string): never => {
      const { name = "Newton's method", advice = 'Try a better first guess' } = options;
      const state = `the residual is ${residual.toExponential(2)} after ${iterations} iterations`;
      throw new ConvergenceError(
        `${name} did not converge: ${state}, ${cause}. ${advice}`,
        residual,
      );
    };
    if (residual <= tolerance) return { solution: x, residual, iterations };
    if (!Number.isFinite(residual)) fail('so the equations are not finite at the first guess');
    if (iterations >= maxIterations) fail('which is the limit');

    let correction: ReturnType<Correction>;
    try {
      correction = correct(x, f);
    } catch (error) {
      if (error instanceof ConvergenceError) return fail(`and ${error.message}`);
      throw error;
    }
    const { step, exact } = correction;
    const settled = exact && maxNorm(step) <= stepTolerance * maxNorm(x);
    const before = norm(f);
    for (let damping = 1; ; damping /= 2) {
      if (damping < SMALLEST_DAMPING) fail('and no step makes it smaller');
      const trial = x.slice();
      addScaled(trial, -damping, step);
      f = evaluate(trial);
      if (settled) return { solution: trial, residual: maxNorm(f), iterations: iterations + 1 };
      if (norm(f) <= (1 - 1e-4 * damping) * before) {
        x = trial;
        break;
      }
    }
  }
}

/**
 * Solves residual(x) = 0 by Newton's method with a line search and dense linear solves. Without a
 * `jacobian`, differences stand in for it. Throws a `ConvergenceError` on failure.
 */
export function newton(
  options: NewtonOptions & { readonly jacobian?: (x: Float64Array) => Matrix },
): NewtonResult {
  const differences = (x: Float64Array, f: Float64Array): Matrix => {
    const columns = Array.from(x, (value, j) => {
      const moved = x.slice();
      moved[j] += 1e-7 * (Math.abs(value) + 1e-2 * (maxNorm(x) || 1));
      return Array.from(options.residual(moved), (each, i) => (each - f[i]) / (moved[j] - value));
    });
    return Matrix.of(columns).transpose();
  };
  return iterate(options, (x, f) => ({
    step: factorise(options.jacobian?.(x) ?? differences(x, f)).solve(f),
    exact: true,
  }));
}

/** The Jacobian at one point, as its action on a vector, with the settings for GMRES. */
export interface Linearisation extends GmresOptions {
  readonly apply: LinearMap;
}

/**
 * Newton's method with GMRES for each step. Without `linearise`, differences of the residual stand in
 * for the Jacobian. Throws a `ConvergenceError` on failure.
 */
export function newtonKrylov(
  options: NewtonOptions & { readonly linearise?: (x: Float64Array) => Linearisation },
): NewtonResult & { readonly linearIterations: number } {
  const differences = (x: Float64Array, f: Float64Array): Linearisation => ({
    apply(direction) {
      const h = (1e-7 * (1 + norm(x))) / (norm(direction) || 1);
      const moved = options.residual(x.map((value, i) => value + h * direction[i]));
      return f.map((value, i) => (moved[i] - value) / h);
    },
  });
  let linearIterations = 0;
  const result = iterate(options, (x, f) => {
    const { apply, ...settings } = options.linearise?.(x) ?? differences(x, f);
    // There is no gain in solving a step far beyond what the last one needs.
    const needed = (0.1 * (options.tolerance ?? 1e-10)) / maxNorm(f);
    const tolerance = Math.max(needed, settings.tolerance ?? 1e-4);
    const { solution, iterations, converged } = gmres(apply, f, { ...settings, tolerance });
    linearIterations += iterations;
    return { step: solution, exact: converged };
  });
  return { ...result, linearIterations };
}
