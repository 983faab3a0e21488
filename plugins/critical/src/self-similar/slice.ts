/** The null-cone system on one slice, by Chebyshev collocation. */
import type { System } from '@lapse/core';
import { Chebyshev, gaussLegendre, Matrix } from '@lapse/numerics';
import { divide, evaluator, negate, type Evaluator, type Expr } from '@lapse/tensor';

export type SliceValues = Record<string, Float64Array>;

/** The solution is steepest at about this x, over about this width, so the points crowd there. */
const STEEPEST = { at: 0.2, width: 0.1 };
/** The coordinate in which the points are Chebyshev's. */
export const toY = (x: number): number => Math.asinh((x - STEEPEST.at) / STEEPEST.width);
const toX = (y: number): number => STEEPEST.at + STEEPEST.width * Math.sinh(y);
const slope = (x: number): number => 1 / Math.hypot(STEEPEST.width, x - STEEPEST.at);

export class Slice {
  readonly basis: Chebyshev;
  readonly x: Float64Array;
  /** With respect to x. */
  readonly derivative: Matrix;
  private readonly operators: Record<'dx' | 'outermost', Matrix>;
  private readonly steps: { name: string; kind: 'dx' | 'outermost'; formula: Evaluator }[];
  private readonly change: Evaluator;

  constructor(system: System, points: number) {
    // Gauss points need no boundary condition: polynomials are regular at the centre and on the edge.
    const basis = (this.basis = new Chebyshev(points, toY(0), toY(1), 'gauss'));
    const x = (this.x = basis.nodes.map(toX));
    const alongY = basis.derivative();
    this.derivative = Matrix.from(points, points, (i, j) => slope(x[i]) * alongY.get(i, j));
    const integralTo = (end: number): Float64Array => {
      const { nodes, weights } = gaussLegendre(points + 10, toY(0), toY(end));
      const values = Matrix.of([...nodes].map((y) => basis.cardinals(y)));
      return values.transpose().apply(weights.map((weight, at) => weight / slope(toX(nodes[at]))));
    };
    this.operators = {
      dx: Matrix.of([...x].map(integralTo)),
      outermost: Matrix.of([...x].map(() => basis.cardinals(toY(1)))),
    };
    this.steps = system.sliceEquations.map(({ name, kind, value }) => ({
      name,
      kind,
      formula: evaluator([value]),
    }));
    const [h, edge] = ['h', 'edge'].map((name) => system.rates.get(name) as Expr);
    this.change = evaluator([divide(h, negate(edge))]);
  }

  /** All fields, given h. The equations have no scale, so the edge is taken to be at radius 1. */
  complete(h: Float64Array): SliceValues {
    const values: SliceValues = { h, x: this.x, edge: h.map(() => 1) };
    for (const { name, kind, formula } of this.steps)
      values[name] = this.operators[kind].apply(this.evaluate(formula, values));
    return values;
  }

  /** ∂h/∂T, for the time T = −ln(edge) in which a self-similar solution is periodic. */
  rate(h: Float64Array): Float64Array {
    return this.evaluate(this.change, this.complete(h));
  }

  private evaluate({ inputs, run }: Evaluator, values: SliceValues): Float64Array {
    const columns = inputs.map((leaf) =>
      leaf.op === 'field' && leaf.derivative[0] > 0
        ? this.derivative.apply(values[leaf.name])
        : values[leaf.name],
    );
    return values.h.map((_, at) => run(columns.map((column) => column[at]))[0]);
  }
}
