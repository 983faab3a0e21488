/** Spectral collocation: Newton's method on grids that grow until the series have converged. */
import { InputError } from '@lapse/core';
import { ConvergenceError, newton, newtonKrylov } from '@lapse/numerics';
import { chain, environmentOf, Scope, ZERO, type Equations } from '@lapse/tensor';
import { boundaryNames, readStatement } from '../statement.js';
import { basisOf, type Axis } from './basis.js';
import type { Chart } from './charts.js';
import { applyTerms, assembleTerms, Collocation, type ChartEquations } from './collocation.js';
import { differencePreconditioner } from './preconditioner.js';
import { Pullback, type Point } from './pullback.js';
import { eigenvalueSymbol, Layout, Sites } from './sites.js';
import { scalarIn, SpectralSolution } from './solution.js';

/** An unknown number, which the equations use by name. */
export interface Eigenvalue {
  readonly guess: number;
  /** A term that vanishes at one point, such as `phi - 0.1`. */
  readonly condition: string;
  /** By default the origin. */
  readonly at?: Point;
}

export interface SpectralProblem {
  /**
   * Declares the unknown `fields`. The right-hand side of `solve(u) = …` vanishes everywhere, and
   * those of `inner(u) = …` and `outer(u) = …` on the faces. `guess(u) = …` is 0 by default.
   */
  readonly equations: Equations;
  readonly chart: Chart;
  readonly eigenvalues?: Readonly<Record<string, Eigenvalue>>;
  /** The grid grows until the last coefficients are below this fraction; by default 1e-10. */
  readonly accuracy?: number;
  /** The grid grows no further; by default 2500 in one dimension, and 60,000 or 400,000 in more. */
  readonly maxUnknowns?: number;
  /** A solution to start from, in place of the guesses, and with at least its points. */
  readonly start?: SpectralSolution;
  /** What is being solved for, and what to try if that fails, for error messages. */
  readonly name?: string;
  readonly advice?: string;
}

/** Up to this many unknowns, or along a single axis, the Jacobian is factorised. */
const DENSE_UNKNOWNS = 300;
/** By the number of axes. */
const MOST_UNKNOWNS = [0, 2500, 60_000, 400_000];
const GROWTH = 1.4;

/** Throws a `ConvergenceError`, which a run reports as a failure, unless it reaches its accuracy. */
export function solveSpectral(problem: SpectralProblem): SpectralSolution {
  const { chart, eigenvalues = {}, accuracy = 1e-10, name = 'the elliptic solve' } = problem;
  const names = Object.keys(eigenvalues);
  const numbers = Object.fromEntries(names.map((each) => [each, eigenvalueSymbol(each)]));
  const environment = chain(environmentOf(numbers), boundaryNames());
  const scope = new Scope(problem.equations, { environment });
  const statement = readStatement(scope, scope.fields);
  const pullback = new Pullback(chart, scope.fields);
  const { components } = pullback;
  const equations: ChartEquations = {
    interior: components.map((each) => pullback.carry(statement.solve.get(each) ?? ZERO)),
    faces: [statement.inner, statement.outer].map((conditions, side) =>
      components.map((each) => {
        const condition = conditions.get(each);
        return condition && pullback.carry(condition, 2 * side - 1);
      }),
    ),
    conditions: Object.values(eigenvalues).map(({ condition, at = [0, 0, 0] }) =>
      pullback.atPoint(scalarIn(scope, condition), at),
    ),
  };
  const guessOn = (layout: Layout, start?: SpectralSolution): Float64Array => {
    const guess = start?.resampled(layout) ?? new Float64Array(layout.length);
    if (!start) {
      const formulas = components.map((each) => pullback.carry(statement.guess.get(each) ?? ZERO));
      new Sites(layout)
        .evaluator(formulas)(guess)
        .forEach((values, at) => guess.set(values, at * layout.nodes));
    }
    const values = names.map((each) => start?.eigenvalues[each] ?? eigenvalues[each].guess);
    guess.set(values, layout.length - names.length);
    return guess;
  };

  if (
    !chart.axes.every(({ points }) => Number.isInteger(points) && points > 0) ||
    chart.axes[0].points < 4
  ) {
    throw new InputError(
      'a chart needs whole numbers of points, and at least 4 along its first axis',
    );
  }
  let solution = problem.start;
  let axes = chart.axes.map((axis, a) => ({
    ...axis,
    points: Math.max(axis.points, solution?.points[a] ?? 0),
  }));
  for (;;) {
    const layout = new Layout(axes.map(basisOf), components, names);
    const found = solveOn(layout, equations, guessOn(layout, solution), { ...problem, name });
    solution = new SpectralSolution(scope, pullback, layout, found);
    const { truncation } = solution;
    const worst = Math.max(...truncation);
    if (worst <= accuracy) return solution;
    axes = axes.map((axis, a) => (truncation[a] > accuracy ? grown(axis) : axis));
    const size = axes.reduce((total, { points }) => total * points, components.length);
    if (size <= (problem.maxUnknowns ?? MOST_UNKNOWNS[dimensionOf(layout)])) continue;
    const grid = layout.shape.filter((n) => n > 1).join(' × ');
    const state = `with ${grid} points its last coefficients are ${worst.toExponential(1)}`;
    const advice = problem.advice ?? 'Try a chart whose scale fits the solution';
    throw new ConvergenceError(
      `${name} did not converge: ${state}, above the accuracy ${accuracy}. ${advice}`,
      worst,
    );
  }
}

const dimensionOf = ({ shape }: Layout): number => shape.filter((n) => n > 1).length;

/** Multiples of four keep the mirror symmetries of a periodic axis. */
const grown = (axis: Axis): Axis => ({
  ...axis,
  points: 4 * Math.ceil((GROWTH * axis.points) / 4),
});

function solveOn(
  layout: Layout,
  equations: ChartEquations,
  guess: Float64Array,
  { name, advice }: SpectralProblem,
): Float64Array {
  const collocation = new Collocation(layout, equations, guess);
  // The residual of a spectral derivative is mostly round-off, so the size of the step decides.
  const options = {
    residual: (unknowns: Float64Array) => collocation.residual(unknowns),
    guess,
    tolerance: 1e-30,
    stepTolerance: 1e-8,
    name,
    advice,
  };
  if (layout.length <= DENSE_UNKNOWNS || dimensionOf(layout) === 1) {
    return newton({
      ...options,
      jacobian: (unknowns) => assembleTerms(collocation.jacobian(unknowns), layout),
    }).solution;
  }
  return newtonKrylov({
    ...options,
    linearise(unknowns) {
      const terms = collocation.jacobian(unknowns);
      return {
        apply: (vector) => applyTerms(terms, vector),
        precondition: differencePreconditioner(terms, layout),
        tolerance: 1e-5,
        maxIterations: 200,
        restart: 100,
      };
    },
  }).solution;
}
