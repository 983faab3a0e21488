import { ConvergenceError } from '@lapse/numerics';
import type { SpectralProblem } from './problem.js';
import type { SpectralSolution } from './solution.js';
import { solveSpectral } from './solve.js';

export interface Continuation {
  /** A value of the parameter at which the guesses are good enough. */
  readonly from: number;
  readonly to: number;
  /** No step is longer than the way divided by this; by default 8. */
  readonly steps?: number;
  /** Rejects a solution that has left the family, as one with another number of nodes has. */
  readonly accept?: (solution: SpectralSolution, parameter: number) => boolean;
}

/** On the way, a solution only has to be a good guess for the next. */
const PASSING_ACCURACY = 1e-6;
const SHORTEST_STEP = 2 ** -10;

/** Follows a family of solutions, starting each solve from the last and halving steps that fail. */
export function followSpectral(
  problemAt: (parameter: number) => SpectralProblem,
  { from, to, steps = 8, accept = () => true }: Continuation,
): SpectralSolution {
  const solveAt = (fraction: number, start?: SpectralSolution): SpectralSolution => {
    const last = fraction === 1 || from === to;
    const parameter = last ? to : from + fraction * (to - from);
    const problem = problemAt(parameter);
    const accuracy = last ? problem.accuracy : Math.max(PASSING_ACCURACY, problem.accuracy ?? 0);
    const solution = solveSpectral({ ...problem, accuracy, start: start ?? problem.start });
    if (accept(solution, parameter)) return solution;
    throw new ConvergenceError(`${problem.name ?? 'the elliptic solve'} found another family`);
  };
  let solution = solveAt(0);
  for (let done = from === to ? 1 : 0, step = 1 / steps; done < 1;) {
    const next = done + step > 1 - 1e-9 ? 1 : done + step;
    try {
      solution = solveAt(next, solution);
      [done, step] = [next, Math.min(1 / steps, 1.5 * step)];
    } catch (error) {
      if (!(error instanceof ConvergenceError)) throw error;
      step = (next - done) / 2;
      if (step >= SHORTEST_STEP / steps) continue;
      const reached = Number((from + done * (to - from)).toPrecision(5));
      const cause = `the family of solutions ends or turns back near ${reached}, short of ${to}`;
      throw new ConvergenceError(`${cause}: ${error.message}`, error.residual);
    }
  }
  return solution;
}
