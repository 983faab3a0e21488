/** Spectral collocation: Newton's method on grids that grow until the series have converged. */
import { InputError } from '@lapse/core';
import { ConvergenceError } from '@lapse/numerics';
import { joinEquations } from '@lapse/tensor';
import { basisOf, type Axis } from './basis.js';
import { solveCoupled } from './coupled.js';
import { Part } from './part.js';
import { Patchwork } from './patchwork.js';
import type { PatchworkProblem, SpectralProblem } from './problem.js';
import { Layout } from './sites.js';
import { SpectralSolution } from './solution.js';

/** In one domain, by the number of axes. */
const MOST_UNKNOWNS = [0, 2500, 60_000, 400_000];
const GROWTH = 1.4;

/** Throws a `ConvergenceError`, which a run reports as a failure, unless it reaches its accuracy. */
export function solveSpectral(problem: SpectralProblem): SpectralSolution;
export function solveSpectral(problem: PatchworkProblem): Patchwork;
export function solveSpectral(
  problem: SpectralProblem | PatchworkProblem,
): SpectralSolution | Patchwork {
  if ('domains' in problem) {
    return new Patchwork(refine(problem, problem.start?.parts), problem.equations);
  }
  const { chart, start } = problem;
  return refine({ ...problem, domains: [{ chart }] }, start && [start])[0];
}

function refine(
  problem: Omit<PatchworkProblem, 'start'>,
  start?: readonly SpectralSolution[],
): SpectralSolution[] {
  const { domains, eigenvalues = {}, accuracy = 1e-10, name = 'the elliptic solve' } = problem;
  if (new Set(domains.map(({ chart }) => chart.rotations.join())).size !== 1)
    throw new InputError('an elliptic solve needs domains, all with the same symmetry');
  if (start && start.length !== domains.length)
    throw new InputError('an elliptic solve can only start from a solution on as many domains');
  const parts = domains.map(
    ({ chart, equations = joinEquations() }) =>
      new Part(chart, joinEquations(problem.equations, equations), eigenvalues),
  );
  let grids = domains.map(({ chart }, n) =>
    chart.axes.map((axis, a) => ({
      ...axis,
      points: Math.max(axis.points, start?.[n].points[a] ?? 0),
    })),
  );
  for (let earlier = start; ;) {
    const layouts = parts.map(
      ({ pullback }, n) =>
        new Layout(grids[n].map(basisOf), pullback.components, Object.keys(eigenvalues)),
    );
    const guesses = parts.map((part, n) =>
      part.guessOn(layouts[n], earlier?.[n], domains[n].guess),
    );
    const solutions = solveCoupled(parts, layouts, guesses, { ...problem, name }).map(
      (found, n) => new SpectralSolution(parts[n].scope, parts[n].pullback, layouts[n], found),
    );
    const truncations = solutions.map(({ truncation }) => truncation);
    if (Math.max(...truncations.flat()) <= accuracy) return solutions;
    earlier = solutions;
    grids = grids.map((axes, n) =>
      axes.map((axis, a) => (truncations[n][a] > accuracy ? grown(axis) : axis)),
    );
    layouts.forEach(({ shape, components }, n) => {
      const size = grids[n].reduce((total, { points }) => total * points, components.length);
      const extents = shape.filter((points) => points > 1);
      const worst = Math.max(...truncations[n]);
      if (worst <= accuracy || size <= (problem.maxUnknowns ?? MOST_UNKNOWNS[extents.length]))
        return;
      const grid = `${extents.join(' × ')} points${parts.length > 1 ? ` in domain ${n}` : ''}`;
      const state = `with ${grid} its last coefficients are ${worst.toExponential(1)}`;
      const advice = problem.advice ?? 'Try a chart whose scale fits the solution';
      throw new ConvergenceError(
        `${name} did not converge: ${state}, above the accuracy ${accuracy}. ${advice}`,
        worst,
      );
    });
  }
}

/** Multiples of four keep the mirror symmetries of a periodic axis. */
const grown = (axis: Axis): Axis => ({
  ...axis,
  points: 4 * Math.ceil((GROWTH * axis.points) / 4),
});
