/** A product of places along each axis, at which expressions in the unknowns are evaluated. */
import { InputError } from '@lapse/core';
import type { Matrix } from '@lapse/numerics';
import { coordinates, show, symbol, type Expr } from '@lapse/tensor';
import { arrayEvaluator } from './array-evaluator.js';
import { applyAlong, shapeOf, type Basis } from './basis.js';

export const eigenvalueSymbol = (name: string): Expr => symbol(`eigenvalue ${name}`);

/** The vector of unknowns holds each component at all nodes, and then the eigenvalues. */
export class Layout {
  readonly shape: readonly number[];
  /** The number of nodes. */
  readonly nodes: number;
  readonly length: number;

  constructor(
    readonly bases: readonly Basis[],
    readonly components: readonly string[],
    readonly eigenvalues: readonly string[],
  ) {
    this.shape = shapeOf(bases);
    this.nodes = this.shape.reduce((total, n) => total * n);
    this.length = this.nodes * components.length + eigenvalues.length;
  }

  /** Where the values of a field or of an eigenvalue start; −1 for any other leaf. */
  startOf(leaf: Expr): number {
    const own =
      leaf.op === 'field'
        ? this.components.indexOf(leaf.name)
        : this.eigenvalues.map(eigenvalueSymbol).indexOf(leaf);
    if (own < 0) return own;
    return leaf.op === 'field' ? own * this.nodes : this.nodes * this.components.length + own;
  }

  valuesOf(component: number, unknowns: Float64Array): Float64Array {
    return unknowns.subarray(component * this.nodes, (component + 1) * this.nodes);
  }
}

export class Sites {
  readonly shape: readonly number[];
  readonly count: number;
  private readonly places: readonly ArrayLike<number>[];
  private readonly matrices = new Map<number, Matrix>();

  /** An axis for which no places are given has its nodes. */
  constructor(
    readonly layout: Layout,
    private readonly given: readonly (ArrayLike<number> | undefined)[] = [],
  ) {
    this.places = layout.bases.map(({ nodes }, axis) => given[axis] ?? nodes);
    this.shape = this.places.map(({ length }) => length);
    this.count = this.shape.reduce((total, n) => total * n);
  }

  /** From values at the nodes to a derivative at these places; nothing stands for the identity. */
  matrix(axis: number, order: number): Matrix | undefined {
    if (order === 0 && !this.given[axis]) return undefined;
    const key = 3 * order + axis;
    if (!this.matrices.has(key)) {
      this.matrices.set(key, this.layout.bases[axis].derivative(order, this.places[axis]));
    }
    return this.matrices.get(key);
  }

  /** The product of one factor from each axis, at each site. */
  outer([first, second, third]: readonly ArrayLike<number>[]): Float64Array {
    const product = new Float64Array(this.count);
    const [n0, n1, n2] = this.shape;
    for (let k = 0, at = 0; k < n2; k++) {
      for (let j = 0; j < n1; j++) {
        for (let i = 0; i < n0; i++) product[at++] = first[i] * second[j] * third[k];
      }
    }
    return product;
  }

  /** Gives the values here of a field, a derivative of one, or an eigenvalue. */
  leaves(unknowns: Float64Array): (leaf: Expr) => Float64Array {
    const { layout } = this;
    // Derivatives that agree along the first axes share the work on those.
    const known = new Map<number, Float64Array>();
    return (leaf) => {
      const start = layout.startOf(leaf);
      if (start < 0) throw new InputError(`${show(leaf)} has no value in an elliptic solve`);
      if (leaf.op !== 'field') return new Float64Array(this.count).fill(unknowns[start]);
      const shape = [...layout.shape];
      let [values, key] = [unknowns.subarray(start, start + layout.nodes), start + 1];
      for (let axis = 0; axis < 3; axis++) {
        const matrix = this.matrix(axis, leaf.derivative[axis]);
        key = 16 * key + leaf.derivative[axis] + 1;
        if (!matrix) continue;
        values = known.get(4 * key + axis) ?? applyAlong(matrix, axis, shape, values);
        known.set(4 * key + axis, values);
        shape[axis] = matrix.rows;
      }
      return values;
    };
  }

  /** The expressions are in the chart's coordinates. */
  evaluator(roots: readonly Expr[]): (unknowns: Float64Array) => Float64Array[] {
    const ones = this.shape.map((n): ArrayLike<number> => Array<number>(n).fill(1));
    const fixed = this.places.map(
      (places, axis) => [coordinates[axis], this.outer(ones.with(axis, places))] as const,
    );
    const run = arrayEvaluator(roots, this.count, new Map(fixed));
    return (unknowns) => run(this.leaves(unknowns));
  }
}
