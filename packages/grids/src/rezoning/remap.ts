import { AXES, sizeOf, type Box } from '../blocks/box.js';
import type { MeshOptions } from '../uniform/mesh.js';
import { indexOf, placeOf } from './zoning.js';

export interface PointSet {
  readonly mesh: MeshOptions;
  readonly box: Box;
}

/** Those of Lagrange, for the nodes 0, 1, 2 and so on. */
function setWeights(weights: Float64Array, at: number): void {
  for (let node = 0; node < weights.length; node++) {
    weights[node] = 1;
    for (let other = 0; other < weights.length; other++)
      if (other !== node) weights[node] *= (at - other) / (node - other);
  }
}

/** Interpolates dense values, with x fastest and the component slowest, one axis at a time. */
export function remap(values: Float64Array, from: PointSet, to: PointSet): Float64Array {
  const width = from.mesh.order + 2;
  const weights = new Float64Array(width);
  const size = [...sizeOf(from.box)];
  return AXES.filter((a) => from.mesh.axes[a].faces.length > 0).reduce((source, a) => {
    const [before, after] = [size[a], sizeOf(to.box)[a]];
    const stride = size.slice(0, a).reduce((product, points) => product * points, 1);
    const lines = source.length / (stride * before);
    const target = new Float64Array(lines * stride * after);
    for (let n = 0; n < after; n++) {
      const at =
        indexOf(from.mesh, a, placeOf(to.mesh, a, to.box.lower[a] + n)) - from.box.lower[a];
      const first = Math.max(0, Math.min(Math.floor(at) + 1 - width / 2, before - width));
      setWeights(weights, at - first);
      for (let line = 0; line < lines; line++) {
        const start = (line * after + n) * stride;
        for (let node = 0; node < width; node++) {
          const origin = (line * before + first + node) * stride;
          for (let i = 0; i < stride; i++) target[start + i] += weights[node] * source[origin + i];
        }
      }
    }
    size[a] = after;
    return target;
  }, values);
}
