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
import { span } from '@lapse/kernels';
import type { Rewrite } from '@lapse/tensor';
import type { Statement } from '../statement.js';
import type { Closure } from './level.js';
import { RobinFace } from './robin.js';

export interface Conditions {
  readonly components: Scheme['components'];
  readonly statement: Statement;
  /** Applies the symmetry of the grid. */
  readonly reduce: Rewrite;
}

type Fill = (values: Float64Array) => void;

const layerOf = ({ lower, upper }: Box, axis: number, at: number): Box => ({
  lower: triple((a) => (a === axis ? at : lower[a])),
  upper: triple((a) => (a === axis ? at + 1 : upper[a])),
});

export class Ghosts {
  /** By component, axis and side. */
  readonly closures: Closure[][][];
  private readonly faces: RobinFace[] = [];
  private readonly images: Fill[] = [];

  /** `slots` says where in the block the components are. */
  constructor(
    mesh: Mesh,
    { components, statement, reduce }: Conditions,
    private readonly block: Block,
    slots: readonly number[] = components.map((_, at) => at),
  ) {
    const { axes, symmetry } = mesh.options;
    const { images } = this;
    const unknowns = components.map(({ name }) => name);
    this.closures = components.map(({ name, parity }, component) => {
      const slot = slots[component];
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
          const layer = layerOf(box, axis, side * (block.box.upper[axis] - 1));
          const place = { block, slot, axis, outward: 2 * side - 1, layer };
          const robin = new RobinFace(mesh, place, reduce(condition), name, unknowns);
          this.faces.push(robin);
          return robin.closure;
        }),
      );
    });
  }

  /** Takes the sources of the conditions from a state. Until then there are none, as for a correction. */
  readSources(state: Float64Array): void {
    for (const face of this.faces) face.readSources(state);
  }

  fill(values: Float64Array): void {
    for (const face of this.faces) face.fill(values);
    for (const image of this.images) image(values);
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
}
