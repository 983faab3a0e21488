/** Fills the ghost zones of the unknowns, from the symmetries and the boundary conditions. */
import { InputError } from '@lapse/core';
import {
  forEachPoint,
  triple,
  type Block,
  type Box,
  type Mesh,
  type Scheme,
} from '@lapse/grids/internal';
import { span, stencilWeights } from '@lapse/kernels';
import { dot } from '@lapse/numerics';
import {
  constant,
  coordinates,
  evaluator,
  field,
  rewriter,
  withRespectTo,
  ZERO,
  type Expr,
  type Rewrite,
} from '@lapse/tensor';
import { NORMAL, type Statement } from '../statement.js';
import type { Closure } from './level.js';

/** `homogeneous` is for a correction, which has no source in its boundary conditions. */
type Fill = (values: Float64Array, homogeneous: boolean) => void;

const layerOf = ({ lower, upper }: Box, axis: number, at: number): Box => ({
  lower: triple((a) => (a === axis ? at : lower[a])),
  upper: triple((a) => (a === axis ? at + 1 : upper[a])),
});

export class Ghosts {
  /** By component, axis and side. */
  readonly closures: Closure[][][];
  private readonly fills: Fill[] = [];

  constructor(
    private readonly mesh: Mesh,
    private readonly scheme: Scheme,
    private readonly block: Block,
    statement: Statement,
    reduce: Rewrite,
  ) {
    const { axes, symmetry } = mesh.options;
    const images: Fill[] = [];
    this.closures = scheme.components.map(({ name, parity }, slot) => {
      // Each face also covers the ghost layers of those before it, which fills edges and corners.
      const filled = { lower: [...block.box.lower], upper: [...block.box.upper] };
      return axes.map(({ faces }, axis) =>
        faces.map((face, side): Closure => {
          if ('mirror' in face) {
            const reversed = face.turned ? [0, axis] : [axis];
            const sign = reversed.reduce((product, a) => product * parity[a], 1);
            const shift = face.mirror === 'on point' ? 0 : -1;
            images.push(this.image(slot, axis, side, (n) => shift - n, sign, face.turned));
            return { value: Number(sign < 0), slope: Number(sign > 0) };
          }
          if (face.condition.type === 'periodic') {
            const { points } = axes[axis];
            images.push(this.image(slot, axis, side, (n) => ((n % points) + points) % points, 1));
            return 'periodic';
          }
          const isInner = axis === 0 && side === 0 && symmetry.rotations.length > 0;
          const operator = isInner ? 'inner' : 'outer';
          const condition = statement[operator].get(name);
          if (!condition)
            throw new InputError(
              `on this grid, the elliptic equations need ${operator}(${name}) = …`,
            );
          const box = {
            lower: triple((a) => filled.lower[a]),
            upper: triple((a) => filled.upper[a]),
          };
          const end = side === 0 ? 'lower' : 'upper';
          filled[end][axis] = block.outer[end][axis];
          return this.robin(slot, axis, side, box, reduce(condition));
        }),
      );
    });
    this.fills.push(...images);
  }

  fill(values: Float64Array, homogeneous: boolean): void {
    for (const fill of this.fills) fill(values, homogeneous);
  }

  private image(
    slot: number,
    axis: number,
    side: number,
    original: (index: number) => number,
    sign: number,
    turned = false,
  ): Fill {
    const { block } = this;
    const pairs: number[] = [];
    for (const layer of span(1, block.ghosts[axis])) {
      const at = side === 0 ? -layer : block.box.upper[axis] - 1 + layer;
      forEachPoint(layerOf(block.outer, axis, at), (...index) => {
        const from = triple((a) => {
          if (a === axis) return original(at);
          return a === 0 && turned ? block.box.upper[0] - 1 - index[0] : index[a];
        });
        pairs.push(block.indexOf(slot, ...index), block.indexOf(slot, ...from));
      });
    }
    const table = Int32Array.from(pairs);
    return (values) => {
      for (let n = 0; n < table.length; n += 2) values[table[n]] = sign * values[table[n + 1]];
    };
  }

  /**
   * The face lies half a spacing beyond the last point. Ghost values lie on the polynomial through
   * the last few points that meets the condition there.
   */
  private robin(slot: number, axis: number, side: number, box: Box, condition: Expr): Closure {
    const { block, mesh, scheme } = this;
    const { order, spacing, stretch } = mesh.options;
    const outward = 2 * side - 1;
    const last = side * (block.box.upper[axis] - 1);
    const termsAt = robinTerms(condition, scheme.components[slot].name, axis, outward);
    const degree = Math.min(order, block.box.upper[axis]);
    const nodes = [0, ...span(1, degree).map((n) => 0.5 - n)];
    const [own, ...inner] = stencilWeights(nodes, 1);
    const layers = span(1, block.ghosts[axis]).map((n) => stencilWeights(nodes, 0, n - 0.5));

    const points: { at: number; gain: number; offset: number }[] = [];
    const closure = { value: 0, slope: 0 };
    forEachPoint(layerOf(box, axis, last), (...index) => {
      const position = mesh.positionOf(index.with(axis, last + outward / 2));
      const [value, slope, source] = termsAt(position);
      const step = spacing[axis] * Math.hypot(1, position[axis] / (stretch[axis] ?? Infinity));
      const pivot = value + (slope * own) / step;
      points.push({
        at: block.indexOf(slot, ...index),
        gain: -slope / step / pivot,
        offset: -source / pivot,
      });
      closure.value += value / pivot;
      closure.slope += slope / pivot;
    });

    const stride = outward * block.strides[axis + 1];
    const slopes = Float64Array.of(0, ...inner);
    const weights = layers.map((each) => Float64Array.from(each));
    const line = new Float64Array(degree + 1);
    this.fills.push((values, homogeneous) => {
      for (const { at, gain, offset } of points) {
        line[0] = 0;
        for (let n = 0; n < degree; n++) line[n + 1] = values[at - n * stride];
        line[0] = gain * dot(slopes, line) + (homogeneous ? 0 : offset);
        for (let n = 0; n < weights.length; n++)
          values[at + (n + 1) * stride] = dot(weights[n], line);
      }
    });
    return closure;
  }
}

/** Gives a, b and c at a position, for a condition a u + b ∂u/∂n + c. */
function robinTerms(
  condition: Expr,
  name: string,
  axis: number,
  outward: number,
): (position: readonly number[]) => number[] {
  const onFace = rewriter((node) =>
    NORMAL.includes(node) ? constant(node === NORMAL[axis] ? outward : 0) : undefined,
  )(condition);
  const [x, y, z] = [0, 0, 0].with(axis, 1);
  const leaves = [field(name), field(name, [x, y, z, 0])];
  const source = rewriter((node) => (leaves.includes(node) ? ZERO : undefined))(onFace);
  const { inputs, run } = evaluator([...leaves.map((leaf) => withRespectTo(leaf)(onFace)), source]);
  const axes = inputs.map((leaf) => coordinates.slice(0, 3).indexOf(leaf));
  if (axes.includes(-1)) {
    throw new InputError(
      `on a grid, the boundary condition for ${name} must be linear in ${name} and in ` +
        `normal^i d_i(${name}), and depend on nothing else but the position`,
    );
  }
  return (position) => {
    const [value, slope, rest] = run(axes.map((a) => position[a]));
    return [value, outward * slope, rest];
  };
}
