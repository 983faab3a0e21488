/**
 * A condition a u + b ∂u/∂n + c = 0 on a face, which lies half a spacing beyond the last points. Ghost
 * values lie on the polynomial through the last few points that meets the condition there.
 */
import { InputError } from '@lapse/core';
import { forEachPoint, type Block, type Box, type Mesh } from '@lapse/grids/internal';
import { span, stencilWeights, type Triple } from '@lapse/kernels';
import {
  constant,
  coordinates,
  evaluator,
  field,
  rewriter,
  withRespectTo,
  ZERO,
  type Evaluator,
  type Expr,
} from '@lapse/tensor';
import { NORMAL } from '../statement.js';

export interface FacePlace {
  readonly block: Block;
  readonly slot: number;
  readonly axis: number;
  /** −1 or 1. */
  readonly outward: number;
  /** The last points before the face. */
  readonly layer: Box;
}

const axisOf = (leaf: Expr): number => coordinates.slice(0, 3).indexOf(leaf);

export class RobinFace {
  /** The mean condition, for the coarser levels. */
  readonly closure = { value: 0, slope: 0 };
  private readonly positions: Triple[] = [];
  private readonly starts: Int32Array;
  /** On the face, u is `gain` times the slope that the inner points contribute, plus `offset`. */
  private readonly gains: Float64Array;
  private readonly offsets: Float64Array;
  private readonly pivots: Float64Array;
  private readonly slopes: Float64Array;
  /** For each ghost layer, the weights of the value on the face and of the inner points. */
  private readonly layers: Float64Array[];
  private readonly extrapolation: readonly number[];
  private readonly stride: number;
  private readonly source: Evaluator;
  private isSettled = false;

  constructor(
    private readonly mesh: Mesh,
    private readonly place: FacePlace,
    condition: Expr,
    name: string,
    unknowns: readonly string[],
  ) {
    const { block, slot, axis, outward, layer } = place;
    const { order, spacing, stretch } = mesh.options;
    const { terms, source } = split(condition, name, unknowns, axis, outward);
    const inner = span(1, Math.min(order, block.box.upper[axis])).map((n) => 0.5 - n);
    const [own, ...slopes] = stencilWeights([0, ...inner], 1);
    this.source = source;
    this.slopes = Float64Array.from(slopes);
    this.extrapolation = stencilWeights(inner, 0);
    this.stride = outward * block.strides[axis + 1];
    this.layers = span(1, block.ghosts[axis]).map((n) =>
      Float64Array.from(stencilWeights([0, ...inner], 0, n - 0.5)),
    );

    const [starts, gains, pivots]: number[][] = [[], [], []];
    forEachPoint(layer, (...index) => {
      const position = mesh.positionOf(index.with(axis, index[axis] + outward / 2));
      const [value, along] = terms.run(terms.inputs.map((leaf) => position[axisOf(leaf)]));
      const step = spacing[axis] * Math.hypot(1, position[axis] / (stretch[axis] ?? Infinity));
      const slope = outward * along;
      const pivot = value + (slope * own) / step;
      this.positions.push(position);
      starts.push(block.indexOf(slot, ...index));
      gains.push(-slope / step / pivot);
      pivots.push(pivot);
      this.closure.value += value / pivot;
      this.closure.slope += slope / pivot;
    });
    this.starts = Int32Array.from(starts);
    [this.gains, this.pivots] = [Float64Array.from(gains), Float64Array.from(pivots)];
    this.offsets = new Float64Array(starts.length);
  }

  /** Evaluates c, with other fields extrapolated to the face from the last points of the state. */
  readSources(state: Float64Array): void {
    if (this.isSettled) return;
    const { source, starts, stride, positions, extrapolation, place } = this;
    const readers = source.inputs.map((leaf) => {
      const axis = axisOf(leaf);
      if (leaf.op !== 'field') return (point: number) => positions[point][axis];
      const shift = (this.mesh.scheme.slotOf(leaf.name) - place.slot) * place.block.strides[0];
      return (point: number) => {
        let total = 0;
        for (let n = 0; n < extrapolation.length; n++)
          total += extrapolation[n] * state[starts[point] + shift - n * stride];
        return total;
      };
    });
    const inputs = new Float64Array(readers.length);
    for (let point = 0; point < starts.length; point++) {
      for (let n = 0; n < readers.length; n++) inputs[n] = readers[n](point);
      this.offsets[point] = -source.run(inputs)[0] / this.pivots[point];
    }
    this.isSettled = source.inputs.every(({ op }) => op !== 'field');
  }

  fill(values: Float64Array): void {
    const { starts, gains, offsets, slopes, layers, stride } = this;
    for (let point = 0; point < starts.length; point++) {
      const at = starts[point];
      let slope = 0;
      for (let n = 0; n < slopes.length; n++) slope += slopes[n] * values[at - n * stride];
      const onFace = gains[point] * slope + offsets[point];
      for (let layer = 0; layer < layers.length; layer++) {
        const weights = layers[layer];
        let ghost = weights[0] * onFace;
        for (let n = 0; n < slopes.length; n++) ghost += weights[n + 1] * values[at - n * stride];
        values[at + (layer + 1) * stride] = ghost;
      }
    }
  }
}

/** The factors of u and of its derivative along the axis, and what remains. */
function split(
  condition: Expr,
  name: string,
  unknowns: readonly string[],
  axis: number,
  outward: number,
): { terms: Evaluator; source: Evaluator } {
  const onFace = rewriter((node) =>
    NORMAL.includes(node) ? constant(node === NORMAL[axis] ? outward : 0) : undefined,
  )(condition);
  const [x, y, z] = [0, 0, 0].with(axis, 1);
  const leaves = [field(name), field(name, [x, y, z, 0])];
  const terms = evaluator(leaves.map((leaf) => withRespectTo(leaf)(onFace)));
  const source = evaluator([
    rewriter((node) => (leaves.includes(node) ? ZERO : undefined))(onFace),
  ]);
  const isPosition = (leaf: Expr): boolean => axisOf(leaf) >= 0;
  const isKnown = (leaf: Expr): boolean =>
    leaf.op === 'field' && leaf === field(leaf.name) && !unknowns.includes(leaf.name);
  if (terms.inputs.every(isPosition) && source.inputs.every((at) => isPosition(at) || isKnown(at)))
    return { terms, source };
  throw new InputError(
    `on a grid, the boundary condition for ${name} must be linear in ${name} and in ` +
      `normal^i d_i(${name}), with factors that depend on the position alone; the rest may also ` +
      'depend on fields that are not among the unknowns, but not on their derivatives',
  );
}
