/** Interpolates stored components, and their derivatives, between the points of a block. */
import { span, stencilWeights, type Triple } from '@lapse/kernels';
import type { ExprOf } from '@lapse/tensor';
import type { Block } from './block.js';
import { AXES } from './box.js';
import type { Scheme } from './scheme.js';

/** `index` is a position in units of the spacing; the values come in the order of the leaves. */
export type LeafInterpolator = (
  block: Block,
  values: Float64Array,
  index: Triple,
  spacing: Triple,
) => number[];

/** Two more points than the order keep second derivatives as accurate as the scheme's. */
export function leafInterpolator(
  scheme: Scheme,
  leaves: readonly ExprOf<'field'>[],
): LeafInterpolator {
  const widths = AXES.map((a) => (scheme.axes.includes(a) ? scheme.options.order + 2 : 1));
  const highest = AXES.map((a) => Math.max(0, ...leaves.map(({ derivative }) => derivative[a])));
  const keyOf = ({ name, derivative }: ExprOf<'field'>): string => `${derivative[0]} ${name}`;
  // The sums along x cost the most, and serve all derivatives along y and z.
  const shared = [...new Map(leaves.map((leaf) => [keyOf(leaf), leaf])).values()];
  const slots = shared.map(({ name }) => scheme.slotOf(name));
  const planeOf = leaves.map((leaf) => shared.findIndex((other) => keyOf(other) === keyOf(leaf)));
  const [nx, ny, nz] = widths;
  const planes = shared.map(() => new Float64Array(ny * nz));

  return (block, values, index, spacing) => {
    const { lower, upper } = block.outer;
    const first = AXES.map((a) =>
      Math.max(
        lower[a],
        Math.min(Math.floor(index[a]) + 1 - Math.ceil(widths[a] / 2), upper[a] - widths[a]),
      ),
    );
    const [wx, wy, wz] = AXES.map((a) =>
      span(0, highest[a]).map((order) =>
        stencilWeights(span(0, widths[a] - 1), order, index[a] - first[a]).map(
          (weight) => weight / spacing[a] ** order,
        ),
      ),
    );
    shared.forEach(({ derivative }, at) => {
      const weights = wx[derivative[0]];
      for (let k = 0; k < nz; k++) {
        for (let j = 0; j < ny; j++) {
          const start = block.indexOf(slots[at], first[0], first[1] + j, first[2] + k);
          let total = 0;
          for (let i = 0; i < nx; i++) total += weights[i] * values[start + i];
          planes[at][k * ny + j] = total;
        }
      }
    });
    return leaves.map(({ derivative }, at) => {
      const [plane, alongY, alongZ] = [planes[planeOf[at]], wy[derivative[1]], wz[derivative[2]]];
      let total = 0;
      for (let k = 0; k < nz; k++)
        for (let j = 0; j < ny; j++) total += alongZ[k] * alongY[j] * plane[k * ny + j];
      return total;
    });
  };
}
