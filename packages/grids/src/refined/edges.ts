/** Where a level borders on the next finer one. */
import { withRange, type Box } from '../blocks/box.js';
import type { Frame } from './frame.js';
import { union, within, without, type Region } from './region.js';

/** Coarse cells whose neighbours on one `side`, −1 or 1, lie beneath the fine level. */
export interface Edge {
  readonly axis: number;
  readonly side: number;
  readonly box: Box;
}

const beside = ({ axis, side, box }: Edge): Box =>
  withRange(box, axis, box.lower[axis] + side, box.upper[axis] + side);

/** The neighbour of a cell may lie across a periodic face or a half turn. */
export function edgesOf(finer: Region, frame: Frame, axes: readonly number[]): Edge[] {
  const covered = frame.unfold(finer.map((box) => frame.coarsen(box)));
  return axes.flatMap((axis) =>
    [-1, 1].flatMap((side) => {
      const shifted = covered.map((box) => beside({ axis, side: -side, box }));
      const cells = union(without(within(shifted, frame.extent), covered));
      return cells.map((box) => ({ axis, side, box }));
    }),
  );
}

/** The fine cells that touch an edge. */
export function layerFacing(edge: Edge, frame: Frame): Box {
  const { axis, side } = edge;
  const cells = frame.refine(beside(edge));
  const first = side > 0 ? cells.lower[axis] : cells.upper[axis] - 1;
  return withRange(cells, axis, first, first + 1);
}
