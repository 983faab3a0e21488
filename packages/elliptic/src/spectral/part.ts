/** The equations of one domain, in the coordinates of its chart. */
import { InputError } from '@lapse/core';
import {
  chain,
  environmentOf,
  leavesOf,
  Scope,
  ZERO,
  type Equations,
  type Expr,
} from '@lapse/tensor';
import { boundaryNames, componentsOf, readStatement, type Statement } from '../statement.js';
import type { Chart } from './charts.js';
import type { ChartEquations } from './collocation.js';
import type { Eigenvalue, SpectralDomain } from './problem.js';
import { Pullback } from './pullback.js';
import { eigenvalueSymbol, Sites, type Layout } from './sites.js';
import { scalarIn, type SpectralSolution } from './solution.js';

export class Part {
  readonly scope: Scope;
  readonly pullback: Pullback;
  readonly interior: ChartEquations['interior'];
  /** What the equations say of each face, were it not joined to another domain. */
  readonly faces: ChartEquations['faces'];
  private readonly statement: Statement;

  constructor(
    chart: Chart,
    equations: Equations,
    readonly eigenvalues: Readonly<Record<string, Eigenvalue>>,
  ) {
    const { axes } = chart;
    if (!axes.every(({ points }) => Number.isInteger(points) && points > 0) || axes[0].points < 4) {
      throw new InputError(
        'a chart needs whole numbers of points, and at least 4 along its first axis',
      );
    }
    const numbers = Object.keys(eigenvalues).map((each) => [each, eigenvalueSymbol(each)]);
    const environment = chain(environmentOf(Object.fromEntries(numbers)), boundaryNames());
    this.scope = new Scope(equations, { environment });
    const { solve, inner, outer } = (this.statement = readStatement(this.scope, this.scope.fields));
    const pullback = (this.pullback = new Pullback(chart, this.scope.fields));
    this.interior = pullback.components.map((each) => pullback.carry(solve.get(each) ?? ZERO));
    this.faces = [inner, outer].map((conditions, side) =>
      pullback.components.map((each) => {
        const condition = conditions.get(each);
        return condition && pullback.carry(condition, 2 * side - 1);
      }),
    );
  }

  /** The highest derivative across the faces that a component's equation takes of it. */
  orderOf(component: number): number {
    const own = leavesOf([this.interior[component]], 'field').filter(
      ({ name }) => name === this.pullback.components[component],
    );
    return Math.max(0, ...own.map(({ derivative }) => derivative[0]));
  }

  condition({ condition, at = [0, 0, 0] }: Eigenvalue): {
    place: readonly number[];
    carried: Expr;
  } {
    return this.pullback.atPoint(scalarIn(this.scope, condition), at);
  }

  guessOn(layout: Layout, start?: SpectralSolution, given?: SpectralDomain['guess']): Float64Array {
    const { pullback, statement } = this;
    const guess = start?.resampled(layout) ?? new Float64Array(layout.length);
    if (!start && given) {
      const [x, y, z] = new Sites(layout).evaluator(pullback.chart.position)(guess);
      const all = componentsOf(pullback.fields);
      const kept = pullback.components.map((each) => all.indexOf(each));
      for (let node = 0; node < layout.nodes; node++) {
        const values = given(x[node], y[node], z[node]);
        kept.forEach((from, at) => (guess[at * layout.nodes + node] = values[from]));
      }
    } else if (!start) {
      const formulas = pullback.components.map((each) =>
        pullback.carry(statement.guess.get(each) ?? ZERO),
      );
      new Sites(layout)
        .evaluator(formulas)(guess)
        .forEach((values, at) => guess.set(values, at * layout.nodes));
    }
    const values = Object.entries(this.eigenvalues).map(
      ([name, { guess }]) => start?.eigenvalues[name] ?? guess,
    );
    guess.set(values, layout.length - values.length);
    return guess;
  }
}
