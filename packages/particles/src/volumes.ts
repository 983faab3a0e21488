/** The parts of space that grid points stand for, with all their images. */
import { forEachPoint, pointsIn, type Mesh } from '@lapse/grids/internal';
import type { Triple } from '@lapse/kernels';
import { gaussLegendre } from '@lapse/numerics';
import type { Lattice } from './placement.js';

/** The coordinate at an index along an axis, and its factor of the volume per unit of that index. */
function along(mesh: Mesh, axis: number, index: number): [x: number, measure: number] {
  const { spacing, stretch, symmetry } = mesh.options;
  const x = mesh.positionOf([0, 0, 0].with(axis, index))[axis];
  if (symmetry.rotations.includes(axis)) return [0, 1];
  const orbit =
    axis === 0 ? [1, 2 * Math.PI * x, 4 * Math.PI * x * x][symmetry.rotations.length] : 1;
  return [x, orbit * spacing[axis] * Math.hypot(1, x / (stretch[axis] ?? Infinity))];
}

/** The integral of each point's weight, so that even dust deposits an even density, at an axis too. */
function sharesAlong(lattice: Lattice, axis: number): Float64Array {
  const { mesh } = lattice;
  const points = mesh.whole.upper[axis];
  const shares = new Float64Array(points);
  if (!mesh.scheme.axes.includes(axis) || lattice.isPeriodic(axis))
    return shares.fill(along(mesh, axis, 0)[1]);
  for (let below = -1; below < points; below++) {
    const [from, to] = [Math.max(below, -0.5), Math.min(below + 1, points - 0.5)];
    const { nodes, weights } = gaussLegendre(3, from, to);
    nodes.forEach((at, n) => {
      const measure = weights[n] * along(mesh, axis, at)[1];
      if (below >= 0 || mesh.hasMirror(axis))
        shares[Math.max(below, 0)] += measure * (below + 1 - at);
      if (below + 1 < points) shares[below + 1] += measure * (at - below);
    });
  }
  return shares;
}

/** For every point that this process holds, with x running fastest. */
export function inverseVolumes(lattice: Lattice): Float64Array {
  const { block, flips } = lattice.mesh;
  const [wx, wy, wz] = [0, 1, 2].map((axis) => sharesAlong(lattice, axis));
  const inverses = new Float64Array(pointsIn(block.box));
  let at = 0;
  forEachPoint(
    block.box,
    (i, j, k) => (inverses[at++] = 2 ** -flips.length / (wx[i] * wy[j] * wz[k])),
  );
  return inverses;
}

export interface Site {
  readonly position: Triple;
  /** With the flat volume element, and with all images. */
  readonly volume: number;
}

/** Cuts every cell into `parts` along each axis, and visits the middles that lie within `reach`. */
export function forEachSite(
  mesh: Mesh,
  { parts, reach }: { parts: number; reach: readonly number[] },
  visit: (site: Site) => void,
): void {
  const [xs, ys, zs] = [0, 1, 2].map((axis) => {
    const cuts = mesh.scheme.axes.includes(axis) ? parts : 1;
    return Array.from({ length: cuts * mesh.whole.upper[axis] }, (_, n) => {
      const [x, measure] = along(mesh, axis, (n + 0.5) / cuts - 0.5);
      return [x, measure / cuts];
    }).filter(([x]) => Math.abs(x) <= reach[axis]);
  });
  const images = 2 ** mesh.flips.length;
  for (const [z, height] of zs) {
    for (const [y, depth] of ys) {
      for (const [x, width] of xs)
        visit({ position: [x, y, z], volume: images * width * depth * height });
    }
  }
}
