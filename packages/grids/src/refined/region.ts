/** Sets of grid points, as lists of boxes. */
import {
  AXES,
  cut,
  intersect,
  pointsIn,
  sizeOf,
  triple,
  withRange,
  type Box,
} from '../blocks/box.js';

export type Region = readonly Box[];

export const volumeOf = (region: Region): number =>
  region.reduce((total, box) => total + pointsIn(box), 0);

const meet = (first: Box, second: Box): boolean =>
  AXES.every((a) => first.lower[a] < second.upper[a] && second.lower[a] < first.upper[a]);

export const within = (region: Region, box: Box): Box[] =>
  region.filter((each) => meet(each, box)).map((each) => intersect(each, box));

export const sameBox = (first: Box, second: Box): boolean =>
  AXES.every((a) => first.lower[a] === second.lower[a] && first.upper[a] === second.upper[a]);

export const sameBoxes = (first: Region, second: Region): boolean =>
  first.length === second.length && first.every((box, at) => sameBox(box, second[at]));

/** Cuts along z first and x last, which keeps rows long. */
function around(box: Box, hole: Box): Box[] {
  if (!meet(box, hole)) return [box];
  const parts: Box[] = [];
  let rest = box;
  for (const axis of [2, 1, 0]) {
    const [from, to] = [rest.lower[axis], rest.upper[axis]];
    const [start, end] = [Math.max(from, hole.lower[axis]), Math.min(to, hole.upper[axis])];
    if (from < start) parts.push(withRange(rest, axis, from, start));
    if (end < to) parts.push(withRange(rest, axis, end, to));
    rest = withRange(rest, axis, start, end);
  }
  return parts;
}

export const without = (region: Region, holes: Region): Box[] =>
  holes.reduce<Box[]>((rest, hole) => rest.flatMap((box) => around(box, hole)), [...region]);

/** The same points in boxes that do not overlap, with the longest rows; equal sets give equal lists. */
export function union(region: Region, axis = 2): Box[] {
  if (axis < 0 || region.length < 2) return region.slice(0, 1);
  const ends = region.flatMap(({ lower, upper }) => [lower[axis], upper[axis]]);
  const edges = [...new Set(ends)].sort((a, b) => a - b);
  const boxes: Box[] = [];
  for (let n = 1; n < edges.length; n++) {
    const [from, to] = [edges[n - 1], edges[n]];
    const slab = region
      .filter(({ lower, upper }) => lower[axis] <= from && to <= upper[axis])
      .map((box) => withRange(box, axis, from, to));
    for (const box of union(slab, axis - 1)) {
      const below = boxes.findIndex(
        (other) => other.upper[axis] === from && sameBox(withRange(other, axis, from, to), box),
      );
      if (below < 0) boxes.push(box);
      else boxes[below] = withRange(box, axis, boxes[below].lower[axis], to);
    }
  }
  return boxes;
}

export function halves(box: Box): Box[] {
  const size = sizeOf(box);
  return cut(box, size.lastIndexOf(Math.max(...size)), 2);
}

/** The least share of a cluster's points that are wanted. */
const EFFICIENCY = 0.7;

/** A few boxes that cover many small ones, which must not overlap. */
export function cluster(region: Region): Box[] {
  if (region.length < 2) return [...region];
  const bounds = region.reduce((all, { lower, upper }) => ({
    lower: triple((a) => Math.min(all.lower[a], lower[a])),
    upper: triple((a) => Math.max(all.upper[a], upper[a])),
  }));
  if (volumeOf(region) >= EFFICIENCY * pointsIn(bounds)) return [bounds];
  return halves(bounds).flatMap((half) => cluster(within(region, half)));
}
