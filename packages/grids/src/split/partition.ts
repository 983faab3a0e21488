/** Divides boxes among processes, along y and z. Rows along x, which fill the vectors, stay whole. */
import { ghostWidth, type Triple } from '@lapse/kernels';
import { pointsIn, sizeOf, triple, withRange, type Box } from '../blocks/box.js';
import type { MeshOptions } from '../uniform/mesh.js';
import { conditionOf } from '../uniform/zones.js';

export interface Part {
  readonly box: Box;
  /** The number of the box from which it was cut. */
  readonly parent: number;
}

export interface Share extends Part {
  readonly rank: number;
}

/** Along each axis, the fewest points of a part: a boundary reads only the part that it touches. */
export const thinnestOn = ({ axes, order }: MeshOptions): Triple =>
  triple((a) => {
    const reaches = axes[a].faces
      .map(conditionOf)
      .map((condition) => (condition?.type === 'extrapolated' ? condition.points : 0));
    return Math.max(ghostWidth(order) + 1, ...reaches);
  });

/** Cuts off as near to `points` points as it can; either side may be left empty. */
function bisect({ box, parent }: Part, points: number, thinnest: Triple): Part[][] {
  const size = sizeOf(box);
  const axis = size[1] / thinnest[1] > size[2] / thinnest[2] ? 1 : 2;
  const [length, least] = [size[axis], thinnest[axis]];
  const wanted = (points / pointsIn(box)) * length;
  const inside = Math.min(Math.max(Math.round(wanted), least), length - least);
  const [nearest] = [...(length >= 2 * least ? [inside] : []), length, 0].sort(
    (a, b) => Math.abs(a - wanted) - Math.abs(b - wanted),
  );
  const edges = [box.lower[axis], box.lower[axis] + nearest, box.upper[axis]];
  return [0, 1].map((side) =>
    edges[side] < edges[side + 1]
      ? [{ box: withRange(box, axis, edges[side], edges[side + 1]), parent }]
      : [],
  );
}

/** Recursive bisection. If the boxes are small, some processes get nothing. */
export function partition(boxes: readonly Box[], ranks: number, thinnest: Triple): Share[] {
  const divide = (parts: readonly Part[], first: number, count: number): Share[] => {
    if (count === 1 || parts.length === 0) return parts.map((part) => ({ ...part, rank: first }));
    const half = Math.floor(count / 2);
    let wanted = (parts.reduce((total, { box }) => total + pointsIn(box), 0) * half) / count;
    let at = 0;
    while (wanted > pointsIn(parts[at].box)) wanted -= pointsIn(parts[at++].box);
    const [near, far] = bisect(parts[at], wanted, thinnest);
    return [
      ...divide([...parts.slice(0, at), ...near], first, half),
      ...divide([...far, ...parts.slice(at + 1)], first + half, count - half),
    ];
  };
  return divide(
    boxes.map((box, parent) => ({ box, parent })),
    0,
    ranks,
  );
}
