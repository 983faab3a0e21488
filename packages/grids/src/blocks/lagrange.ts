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

/** Gives the weights of a derivative at any place, by Horner's rule about the stencil's middle. */
function slidingWeights(
  width: number,
  order: number,
): (place: number, spacing: number) => Float64Array {
  const [nodes, middle] = [span(0, width - 1), (width - 1) / 2];
  const derivatives = span(order, width - 1).map((n) => stencilWeights(nodes, n, middle));
  const weights = new Float64Array(width);
  return (place, spacing) => {
    const scale = spacing ** -order;
    for (let node = 0; node < width; node++) {
      let total = 0;
      for (let n = derivatives.length - 1; n >= 0; n--)
        total = derivatives[n][node] + (total * (place - middle)) / (n + 1);
      weights[node] = total * scale;
    }
    return weights;
  };
}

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
  const weighers = AXES.map((a) =>
    span(0, highest[a]).map((order) => slidingWeights(widths[a], order)),
  );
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
      weighers[a].map((weigh) => weigh(index[a] - first[a], spacing[a])),
    );
    const corner = block.indexOf(0, first[0], first[1], first[2]);
    const [slotStride, , yStride, zStride] = block.strides;
    for (let at = 0; at < shared.length; at++) {
      const weights = wx[shared[at].derivative[0]];
      const plane = planes[at];
      for (let k = 0; k < nz; k++) {
        for (let j = 0; j < ny; j++) {
          const start = corner + slots[at] * slotStride + j * yStride + k * zStride;
          let total = 0;
          for (let i = 0; i < nx; i++) total += weights[i] * values[start + i];
          plane[k * ny + j] = total;
        }
      }
    }
    return leaves.map(({ derivative }, at) => {
      const [plane, alongY, alongZ] = [planes[planeOf[at]], wy[derivative[1]], wz[derivative[2]]];
      let total = 0;
      for (let k = 0; k < nz; k++)
        for (let j = 0; j < ny; j++) total += alongZ[k] * alongY[j] * plane[k * ny + j];
      return total;
    });
  };
}
