import { InputError } from '@lapse/core';
import { foldRotations, transformation } from '@lapse/grids/internal';
import { stencilWeights } from '@lapse/kernels';
import { dot, maxNorm } from '@lapse/numerics';
import {
  evaluate,
  evaluator,
  field,
  multiply,
  partial,
  symbol,
  type Expr,
  type Scope,
} from '@lapse/tensor';
import { componentsOf } from '../statement.js';
import { applyAll, applyAlong } from './basis.js';
import { climb } from './climb.js';
import type { Point, Pullback } from './pullback.js';
import { Sites, type Layout } from './sites.js';
import { scatteredEvaluator, type Interpolator } from './scattered.js';
import { tabulate } from './table.js';

type Sampler = (x: number, y: number, z: number) => number[];

/** The nodes from which the curvature at the outermost one is extrapolated. */
const EXTRAPOLATED_FROM = 6;

export function scalarIn(scope: Scope, term: string): Expr {
  const { slots, components } = scope.evaluate(term);
  if (slots.length === 0) return components[0];
  throw new InputError(`"${term}" has free indices; name one component, as in beta^x`);
}

/** Terms are written in the tensor language, and may use every name in the equations. */
export class SpectralSolution {
  private sampler?: Sampler;

  constructor(
    private readonly scope: Scope,
    private readonly pullback: Pullback,
    private readonly layout: Layout,
    private readonly unknowns: Float64Array,
  ) {}

  /** Along each axis. */
  get points(): readonly number[] {
    return this.layout.shape;
  }

  get eigenvalues(): Record<string, number> {
    const { eigenvalues: names, length } = this.layout;
    return Object.fromEntries(
      names.map((name, at) => [name, this.unknowns[length - names.length + at]]),
    );
  }

  /** Along each axis, the largest of the last few coefficients over the largest of all. */
  get truncation(): number[] {
    const { bases, shape, nodes, components } = this.layout;
    const values = this.unknowns.subarray(0, nodes * components.length);
    const size =
      maxNorm(
        applyAll(
          bases.map(({ transform }) => transform),
          shape,
          values,
        ),
      ) || 1;
    return bases.map(({ transform, periodic }, axis) => {
      const stride = shape.slice(0, axis).reduce((total, n) => total * n, 1);
      // A symmetry can make every other coefficient, or every other pair, vanish.
      const from = Math.max(1, shape[axis] - (periodic ? 3 : 2 + Math.floor(shape[axis] / 32)));
      const spectrum = applyAlong(transform, axis, shape, values);
      return (
        maxNorm(spectrum.filter((_, at) => Math.floor(at / stride) % shape[axis] >= from)) / size
      );
    });
  }

  /** All components of all fields in the order declared, fast enough to fill a grid. */
  readonly sample: Sampler = (x, y, z) => (this.sampler ??= this.prepareSampler())(x, y, z);

  /** Scalar terms at any point, as fast as `sample`. The chart must have no symmetry. */
  tabulated(terms: readonly string[]): Sampler {
    const { layout, pullback, scope, unknowns } = this;
    if (pullback.chart.rotations.length > 0)
      throw new InputError('terms are tabulated only on charts without symmetry');
    const carried = terms.map((term) => pullback.carry(scalarIn(scope, term)));
    const table = tabulate(layout.bases, new Sites(layout).evaluator(carried)(unknowns));
    return (x, y, z) => table(pullback.chart.locate(x, y, z));
  }

  /** How far a point is from the faces, along the first axis: 1 midway, and negative outside. */
  depthAt(point: Point): number {
    return 1 - Math.abs(this.pullback.placeOf(point)[0]);
  }

  /** A term at one point; by default the origin. */
  at(term: string, point: Point = [0, 0, 0]): number {
    const { place, carried } = this.pullback.atPoint(scalarIn(this.scope, term), point);
    return this.evaluate(
      carried,
      place.map((value) => [value]),
    )[0];
  }

  /** The integral of a scalar over the whole domain, with the flat volume element. */
  integral(term: string): number {
    const { pullback, layout } = this;
    const density = multiply(pullback.volume, pullback.carry(scalarIn(this.scope, term)));
    const weights = new Sites(layout).outer(layout.bases.map((basis) => basis.weights));
    return dot(weights, this.evaluate(density));
  }

  /** The least and the greatest value of a term at the nodes. */
  range(term: string): { min: number; max: number } {
    const values = this.evaluate(this.pullback.carry(scalarIn(this.scope, term))).sort();
    return { min: values[0], max: values[values.length - 1] };
  }

  /** Expressions in the fields, their derivatives and the coordinates, at many points. */
  interpolator(quantities: readonly Expr[]): Interpolator {
    return scatteredEvaluator(this.pullback, this.layout, this.unknowns, quantities);
  }

  /** The greatest value of a smooth term, between the nodes too, and where it lies. */
  maximum(term: string): { value: number; point: Point } {
    const { layout, pullback } = this;
    const carried = pullback.carry(scalarIn(this.scope, term));
    const { value, place } = climb(layout.bases, (places) => this.evaluate(carried, places));
    const [x, y, z] = evaluate(pullback.chart.position, { x: place[0], y: place[1], z: place[2] });
    return { value, point: [x, y, z] };
  }

  /** The number c, for a scalar in the fields alone that tends to a constant plus c / r. */
  falloff(term: string): number {
    const { farScale } = this.pullback.chart;
    if (!farScale) throw new InputError('a falloff needs a chart that reaches infinity');
    const slope = partial(this.pullback.carry(scalarIn(this.scope, term)), 0);
    // The outermost node obeys the boundary condition and not the equation, so all truncation error
    // gathers in the curvature there. The slope at the end is taken without that excess.
    const [{ nodes, weights }] = this.layout.bases;
    const outer = [...nodes.slice(-EXTRAPOLATED_FROM - 1)].reverse();
    const [own, ...bends] = this.evaluate(partial(slope, 0), [outer, [0], [0]]);
    const expected = dot(stencilWeights(outer.slice(1), 0, outer[0]), bends);
    const excess = weights[weights.length - 1] * (own - expected);
    return -farScale * (this.evaluate(slope, [[1], [0], [0]])[0] - excess);
  }

  /** The unknowns at the nodes of another grid, matched in the coordinates of the chart. */
  resampled(other: Layout): Float64Array {
    const { layout } = this;
    if (other.components.join() !== layout.components.join()) {
      throw new InputError('an elliptic solve can only start from a solution for the same fields');
    }
    const sites = new Sites(
      layout,
      other.bases.map(({ nodes }) => nodes),
    );
    const result = new Float64Array(other.length);
    layout.components.forEach((name, at) =>
      result.set(sites.leaves(this.unknowns)(field(name)), at * other.nodes),
    );
    return result;
  }

  private evaluate(carried: Expr, places?: readonly (readonly number[])[]): Float64Array {
    return new Sites(this.layout, places).evaluator([carried])(this.unknowns)[0];
  }

  private prepareSampler(): Sampler {
    const { layout, pullback } = this;
    const { fields, chart, symmetry } = pullback;
    const stored = layout.components.map((_, at) => layout.valuesOf(at, this.unknowns));
    const table = tabulate(layout.bases, stored);
    if (chart.rotations.length === 0) return (x, y, z) => table(chart.locate(x, y, z));

    const rotation = [0, 1, 2].map((i) => [0, 1, 2].map((j) => symbol(`rotation${i}${j}`)));
    const turn = transformation(fields, rotation, 1);
    const turned = evaluator(
      componentsOf(fields).map((name) => pullback.reduce(turn(field(name)))),
    );
    const known = [...layout.components.map((name) => field(name)), ...rotation.flat()];
    const sources = turned.inputs.map((leaf) => known.indexOf(leaf));
    return (x, y, z) => {
      const { folded, matrix } = foldRotations(symmetry, [x, y, z]);
      const values = table(chart.locate(...folded)).concat(...matrix);
      return turned.run(sources.map((source) => values[source]));
    };
  }
}
