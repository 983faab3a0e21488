/** Finite differences: turns derivatives of fields into sums over neighbouring entries. */
import {
  add,
  call,
  divide,
  linear,
  multiply,
  power,
  rewriter,
  show,
  subtract,
  sum,
  TIME_AXIS,
  type Expr,
  type ExprOf,
  type Rewrite,
} from '@lapse/tensor';
import { span, stencilWeights } from './weights.js';

export interface DifferenceOptions {
  /** 2, 4, 6, 8, … */
  readonly order: number;
  readonly spacing: readonly Expr[];
  /** Where a field component is stored, at an offset from the current point. */
  readonly valueAt: (name: string, offset: readonly number[]) => Expr;
  /** For each axis: 0 is centred, +1 uses only higher neighbours and −1 only lower ones. */
  readonly sides?: readonly number[];
}

/** The values along a line, by their distance from the current point. */
type Line = (distance: number) => Expr;

/** The points on each side that upwinding and dissipation of an order need. */
export const ghostWidth = (order: number): number => order / 2 + 1;

export const axisOf = (gradient: Expr): number =>
  (gradient as ExprOf<'field'>).derivative.indexOf(1);

/** Σ wₙ (fₙ ± f₋ₙ) + w₀ f₀. Stencils of one field then share these sums and differences. */
function paired(line: Line, weights: readonly number[], odd: boolean, scale: Expr | number): Expr {
  const reach = (weights.length - 1) / 2;
  const pair = (n: number): Expr => (odd ? subtract : add)(line(n), line(-n));
  const terms = span(odd ? 1 : 0, reach).map((n) => multiply(scale, n === 0 ? line(0) : pair(n)));
  return linear(terms.map((term, at) => [weights[reach + at + Number(odd)], term]));
}

/** The odd part, from −reach to reach, of the first derivative that leans forward by one point. */
function oddPartOfUpwind(reach: number): number[] {
  const leaning = [0, 0, ...stencilWeights(span(2 - reach, reach), 1)];
  return leaning.map((weight, at) => (weight - leaning[2 * reach - at]) / 2);
}

export class Differences {
  /** Replaces every field, derivative and upwinded term in an expression by its stencil. */
  readonly inline: Rewrite = rewriter((node, rewrite) => {
    if (node.op === 'field') return this.derivative(node);
    if (node.op !== 'call' || node.name !== 'advect') return undefined;
    const [velocity, gradient] = [rewrite(node.args[0]), node.args[1] as ExprOf<'field'>];
    const axis = axisOf(gradient);
    if (this.options.sides?.[axis]) return multiply(velocity, rewrite(gradient));
    return sum(this.transport(gradient.name, axis, ...this.transportFactors(axis, velocity, 0)));
  });

  constructor(readonly options: DifferenceOptions) {}

  /**
   * An upwinded derivative is v times an odd stencil, plus |v| times the highest
   * difference δ^(order+2). Kreiss-Oliger dissipation is a multiple of that same difference.
   * These are the factors of the two, which all fields share.
   */
  transportFactors(
    axis: number,
    velocity: Expr | number,
    dissipation: Expr | number,
  ): [Expr, Expr] {
    const { order, spacing } = this.options;
    const reach = ghostWidth(order);
    const outermost = oddPartOfUpwind(reach)[2 * reach];
    const kreissOliger = (-1) ** (order / 2) / 2 ** (order + 2);
    const damping = add(
      multiply(outermost, call('abs', velocity)),
      multiply(kreissOliger, dissipation),
    );
    return [divide(multiply(outermost, velocity), spacing[axis]), divide(damping, spacing[axis])];
  }

  /** The terms of advection and dissipation of a component along one axis, given `transportFactors`. */
  transport(name: string, axis: number, drift: Expr, damping: Expr): Expr[] {
    const reach = ghostWidth(this.options.order);
    const nodes = span(-reach, reach);
    const line: Line = (n) => this.options.valueAt(name, [0, 0, 0].with(axis, n));
    const slope = oddPartOfUpwind(reach).map((weight, _, all) => weight / all[2 * reach]);
    return [
      multiply(drift, paired(line, slope, true, 1)),
      multiply(damping, paired(line, stencilWeights(nodes, 2 * reach), false, 1)),
    ];
  }

  private derivative(leaf: ExprOf<'field'>): Expr {
    if (leaf.derivative[TIME_AXIS] > 0) throw new Error(`${show(leaf)} has no equation`);
    const from = (axis: number, offset: readonly number[]): Expr =>
      axis === 3
        ? this.options.valueAt(leaf.name, offset)
        : this.along(axis, leaf.derivative[axis], (n) => from(axis + 1, offset.with(axis, n)));
    return from(0, [0, 0, 0]);
  }

  /** The derivative of the given order, of any values along an axis. */
  along(axis: number, count: number, line: Line): Expr {
    if (count === 0) return line(0);
    const { order, spacing, sides } = this.options;
    const scale = power(spacing[axis], -count);
    const side = sides?.[axis] ?? 0;
    if (side === 0) {
      const reach = order / 2 + Math.ceil(count / 2) - 1;
      const weights = stencilWeights(span(-reach, reach), count);
      if (count % 2 === 1) return paired(line, weights, true, scale);
      // Rounded weights do not sum to zero. On differences from the centre, that causes no drift.
      const bend = (n: number): Expr => subtract(add(line(n), line(-n)), multiply(2, line(0)));
      return linear(span(1, reach).map((n) => [weights[reach + n], multiply(scale, bend(n))]));
    }
    const nodes = span(0, order + count - 1).map((n) => side * n + 0);
    const weights = stencilWeights(nodes, count);
    return multiply(scale, linear(nodes.map((n, at) => [weights[at], line(n)])));
  }
}
