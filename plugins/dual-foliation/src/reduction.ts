/**
 * Turns wave equations in the null derivatives D± into a first-order system on the compactified
 * slices (Peterson et al. 2024, section II.4). For each unknown u, the grid holds χu and the mean
 * and half the difference of U± = w± D±(χu), which have a parity at the centre.
 */
import { equations, type Equations, type Expr } from '@lapse/core';
import {
  add,
  call,
  coordinates,
  derivation,
  divide,
  field,
  joinEquations,
  linear,
  multiply,
  parseEquations,
  rewriter,
  Scope,
  subtract,
  symbol,
  withRespectTo,
  ZERO,
  type Bindings,
  type Rewrite,
} from '@lapse/tensor';
import { RADIUS, valueIn, type Chart } from './chart.js';

/** D± = e^(−δ) (∂T + C± ∂R), and `rise` is (∂T + C± ∂R) t. All are in the unknowns and R. */
export type Frame = Record<'Cp' | 'Cm' | 'delta' | 'riseP' | 'riseM', Expr>;

/** Weights of a sum of unknowns. */
export type Combination = Readonly<Record<string, number>>;

/** χu, U₊, U₋, and the D₊U₋ that the wave equation is solved for. */
const jetOf = (name: string): Record<'hat' | 'plus' | 'minus' | 'mixed', Expr> => ({
  hat: field(`${name}Hat`),
  plus: symbol(`${name}Plus`),
  minus: symbol(`${name}Minus`),
  mixed: symbol(`${name}Mixed`),
});

/** U₊ is one power of R larger than U₋, since outgoing derivatives fall off faster. */
export function weightsOf(chart: Chart): [plus: Expr, minus: Expr] {
  const boost = chart.value('boost');
  return [add(1, multiply(0.5, boost)), add(1, divide(0.5, boost))];
}

export const unknown = (name: string, chart: Chart): Expr =>
  divide(jetOf(name).hat, chart.value('chi'));

export class NullReduction {
  readonly Dp: Rewrite = derivation((leaf) => this.outgoing(leaf));
  readonly Dm: Rewrite = derivation((leaf) => this.ingoing(leaf));
  /** Leaves only stored fields and x. */
  readonly onGrid: Rewrite;
  private readonly norm: Expr;
  private readonly weights: [Expr, Expr];

  /** `unknowns` gives the parity of each. */
  constructor(
    private readonly unknowns: Readonly<Record<string, number>>,
    private readonly chart: Chart,
    private readonly frame: Frame,
  ) {
    this.norm = divide(1, call('exp', frame.delta));
    this.weights = weightsOf(chart);
    const stored = new Map(
      Object.keys(unknowns).flatMap((name) => {
        const [mean, slope] = [field(`${name}Mean`), field(`${name}Slope`)];
        const { plus, minus } = jetOf(name);
        return [[plus, add(mean, slope)] as const, [minus, subtract(mean, slope)] as const];
      }),
    );
    const store = rewriter((node) => stored.get(node));
    this.onGrid = (expr) => chart.onGrid(store(expr));
  }

  /**
   * Declares and evolves the stored fields. Each residual vanishes, and holds the second derivative
   * of its own unknown only. The `silent` combinations have no radiation field at scri, and
   * `damping` is the rate at which the constraints of the reduction decay.
   */
  evolve(
    residuals: Readonly<Record<string, Expr>>,
    silent: readonly Combination[],
    damping: Expr,
  ): Equations {
    const names = Object.keys(this.unknowns);
    const mixed = names.map((name) => jetOf(name).mixed);
    const lowerOrder = rewriter((node) => (mixed.includes(node) ? ZERO : undefined));
    const scopes = names.map((name, at) => {
      const slope = withRespectTo(mixed[at])(residuals[name]);
      const solved = divide(lowerOrder(residuals[name]), multiply(-1, slope));
      return this.ratesOf(
        name,
        rewriter((node) => (node === mixed[at] ? solved : undefined)),
        damping,
      );
    });
    const atScri = (key: string, at: number): Expr =>
      silent.reduce(
        (rate, weights) => {
          const parts = names.map(
            (name, n) => [weights[name] ?? 0, valueIn(scopes[n], key)] as const,
          );
          const share = parts[at][0] / parts.reduce((total, [weight]) => total + weight ** 2, 0);
          return subtract(rate, multiply(share, linear(parts)));
        },
        valueIn(scopes[at], key),
      );
    const passages = names.map((name, at) => {
      const either = (inside: string, limit: Expr): Expr =>
        call('less', coordinates[0], this.chart.edge, valueIn(scopes[at], inside), limit);
      const [plus, minus] = [
        either('plusRate', ZERO),
        either('minusRate', atScri('minusLimit', at)),
      ];
      const [even, odd] = this.unknowns[name] > 0 ? ['', 'axial '] : ['axial ', ''];
      const text = `
        ${even}fields ${name}Hat, ${name}Mean
        ${odd}fields ${name}Slope
        dt(${name}Hat) = hatRate
        dt(${name}Mean) = (plusRate + minusRate) / 2
        dt(${name}Slope) = (plusRate - minusRate) / 2
        constraint ${name}Reduction = mismatch`;
      return parseEquations(text, {
        hatRate: either('hatRate', atScri('hatLimit', at)),
        plusRate: plus,
        minusRate: minus,
        mismatch: valueIn(scopes[at], 'rescaledMismatch'),
      });
    });
    return joinEquations(...passages);
  }

  private ratesOf(name: string, solve: Rewrite, damping: Expr): Scope {
    const { hat, plus, minus, mixed } = jetOf(name);
    const [wp, wm] = this.weights;
    const given = {
      ...this.frame,
      ...{ hat, plus, minus, wp, wm, damping, norm: this.norm },
      ...{ stretch: this.chart.value('stretch'), chi: this.chart.value('chi') },
      DpMinus: solve(mixed),
      DmPlus: solve(this.Dm(plus)),
    };
    const bindings: Bindings = Object.fromEntries(
      Object.entries(given).map(([key, value]) => [key, this.onGrid(value)]),
    );
    return new Scope(equations(bindings)`
      # Advanced along the normal to constant T, which points into a black hole.
      hatRate = ((plus / wp + minus / wm) / norm - (Cp + Cm) d_x(hat) / stretch) / (riseP + riseM)
      mismatch = norm (riseP hatRate + Cp d_x(hat) / stretch) - plus / wp
      rescaledMismatch = chi mismatch
      plusRate = (DmPlus / norm + damping wp mismatch - Cm d_x(plus) / stretch) / riseM
      minusRate = (DpMinus / norm - damping wm mismatch - Cp d_x(minus) / stretch) / riseP

      # At scri U₊ vanishes, and every source of U₋ falls off faster than dR/dx grows.
      hatLimit = minus / riseM
      minusLimit = -d_x(minus)
    `);
  }

  private outgoing(leaf: Expr): Expr {
    if (leaf === RADIUS) return multiply(this.norm, this.frame.Cp);
    for (const { hat, plus, minus, mixed } of Object.keys(this.unknowns).map(jetOf)) {
      if (leaf === hat) return divide(plus, this.weights[0]);
      if (leaf === minus) return mixed;
    }
    throw new TypeError('D₊ acts only on R, the unknowns and their D₋');
  }

  private ingoing(leaf: Expr): Expr {
    const { Dp, Dm, weights, frame } = this;
    if (leaf === RADIUS) return multiply(this.norm, frame.Cm);
    for (const { hat, plus, minus } of Object.keys(this.unknowns).map(jetOf)) {
      if (leaf === hat) return divide(minus, weights[1]);
      if (leaf !== plus) continue;
      const twist = divide(subtract(Dp(frame.Cm), Dm(frame.Cp)), subtract(frame.Cp, frame.Cm));
      const commutator = subtract(
        multiply(add(Dm(frame.delta), twist), Dp(hat)),
        multiply(add(Dp(frame.delta), twist), Dm(hat)),
      );
      return add(
        multiply(weights[0], subtract(Dp(Dm(hat)), commutator)),
        multiply(Dm(weights[0]), Dp(hat)),
      );
    }
    throw new TypeError('D₋ acts only on R, the unknowns and their D₊');
  }
}
