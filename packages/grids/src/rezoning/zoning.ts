/** Other places for the points of a uniform grid. Their number stays, and so do the outermost. */
import type { ChosenBoundary } from '@lapse/core';
import { triple } from '../blocks/box.js';
import { stretched, unstretched } from '../geometry/stretch.js';
import type { MeshOptions } from '../uniform/mesh.js';

export interface Zoning {
  /** The length of the stretch, or 0 for none. */
  readonly stretch: number;
  /** The place of the first point along x, and the number of points that its ghosts come from. */
  readonly excision?: { readonly radius: number; readonly points: number };
}

/** Where point `index` of an axis lies. */
export const placeOf = (mesh: MeshOptions, axis: number, index: number): number =>
  stretched((index + mesh.offset[axis]) * mesh.spacing[axis], mesh.stretch[axis]);

/** The inverse of `placeOf`. */
export const indexOf = (mesh: MeshOptions, axis: number, place: number): number =>
  unstretched(place, mesh.stretch[axis]) / mesh.spacing[axis] - mesh.offset[axis];

/** One face for each number of points, so that an edge that only moves keeps its plans. */
const outflowFaces: ChosenBoundary[] = [];
const outflowFace = (points: number): ChosenBoundary =>
  (outflowFaces[points] ??= {
    name: 'excision',
    path: ['grid'],
    condition: { type: 'extrapolated', points },
  });

export function rezoned(original: MeshOptions, { stretch, excision }: Zoning): MeshOptions {
  const axes = original.axes.map((axis, a) =>
    a === 0 && excision
      ? { ...axis, faces: axis.faces.with(0, outflowFace(excision.points)) }
      : axis,
  );
  const lattices = axes.map(({ points, faces }, a) => {
    const [spacing, offset] = [original.spacing[a], original.offset[a]];
    if (faces.length === 0) return { spacing, offset };
    const last = unstretched(placeOf(original, a, points - 1), stretch);
    if ('mirror' in faces[0]) return { spacing: last / (points - 1 + offset), offset };
    const first = unstretched(
      a === 0 && excision ? excision.radius : placeOf(original, a, 0),
      stretch,
    );
    const step = (last - first) / (points - 1);
    return { spacing: step, offset: first / step };
  });
  return {
    ...original,
    axes,
    stretch: original.stretch.map((length) => length && stretch),
    spacing: triple((a) => lattices[a].spacing),
    offset: triple((a) => lattices[a].offset),
  };
}
