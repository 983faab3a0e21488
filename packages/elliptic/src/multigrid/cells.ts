/** The cells along one axis of a multigrid level, and the transfers to the next coarser one. */
import { triple, type Mesh } from '@lapse/grids/internal';
import type { Triple } from '@lapse/kernels';
import { volumeOf } from './program.js';

/** A level of no more points is solved directly. */
const COARSEST = 40;

export interface Cells {
  readonly centres: Float64Array;
  /** One more than there are cells. */
  readonly edges: Float64Array;
  readonly volumes: Float64Array;
}

/** Each entry of the result is a weighted sum of two entries along one axis. */
export interface Transfer {
  readonly sources: number;
  readonly first: Int32Array;
  readonly second: Int32Array;
  /** Of the second; the first has the rest. */
  readonly weight: Float64Array;
}

export interface Coarsening {
  readonly cells: Cells;
  readonly restriction: Transfer;
  readonly prolongation: Transfer;
}

export const widthOf = ({ edges }: Cells, n: number): number => edges[n + 1] - edges[n];

const transferOf = (sources: number, entries: readonly (readonly number[])[]): Transfer => ({
  sources,
  first: Int32Array.from(entries, (entry) => entry[0]),
  second: Int32Array.from(entries, (entry) => entry[1]),
  weight: Float64Array.from(entries, (entry) => entry[2]),
});

/**
 * Merges neighbours whose joint width is within `limit`. Wide cells wait until the others have
 * caught up, so that a point smoother is enough on stretched grids too.
 */
function coarsen(fine: Cells, limit: number): Coarsening {
  const count = fine.centres.length;
  const groups: [number, number][] = [];
  for (let n = 0; n < count; n++) {
    const merges = n + 1 < count && widthOf(fine, n) + widthOf(fine, n + 1) <= limit;
    groups.push([n, merges ? ++n : n]);
  }
  const cells: Cells = {
    centres: Float64Array.from(groups, ([a, b]) => (fine.centres[a] + fine.centres[b]) / 2),
    edges: Float64Array.of(fine.edges[0], ...groups.map(([, b]) => fine.edges[b + 1])),
    volumes: Float64Array.from(groups, ([a, b]) => fine.volumes[a] + (b > a ? fine.volumes[b] : 0)),
  };
  const averages = groups.map(([a, b], n) => [a, b, fine.volumes[b] / cells.volumes[n]]);
  const lines = groups.flatMap(([a, b], own) =>
    [...new Set([a, b])].map((n) => {
      const offset = fine.centres[n] - cells.centres[own];
      const other = Math.max(0, Math.min(groups.length - 1, own + Math.sign(offset)));
      return [own, other, other === own ? 0 : offset / (cells.centres[other] - cells.centres[own])];
    }),
  );
  return {
    cells,
    restriction: transferOf(count, averages),
    prolongation: transferOf(groups.length, lines),
  };
}

export function cellsOf(mesh: Mesh, axis: number): Cells {
  const centres = mesh.coordinates(axis);
  const edges = Float64Array.from({ length: centres.length + 1 }, (_, n) =>
    mesh.scheme.coordinateAt(mesh.options, axis, n - 0.5),
  );
  if (mesh.hasMirror(axis)) edges[0] = 0;
  return { centres, edges, volumes: mesh.weights(axis) };
}

export const shapeOf = (cells: readonly Cells[]): Triple => triple((a) => cells[a].centres.length);

/** For each level below the finest, how it arises along each axis from the one before. */
export function coarsenings(finest: readonly Cells[], axes: readonly number[]): Coarsening[][] {
  const pointsOf = (cells: readonly Cells[]): number => volumeOf(shapeOf(cells));
  // The first cell may be half a cell, at a mirror.
  const narrowest = axes.map((axis) =>
    finest[axis].centres.reduce(
      (least, _, n) => Math.min(least, widthOf(finest[axis], n || 1)),
      Infinity,
    ),
  );
  const levels: Coarsening[][] = [];
  let cells = finest;
  for (let limit = 3 * Math.min(...narrowest); pointsOf(cells) > COARSEST; limit *= 2) {
    const next = cells.map((each) => coarsen(each, limit));
    if (pointsOf(next.map((each) => each.cells)) === pointsOf(cells)) continue;
    cells = next.map((each) => each.cells);
    levels.push(next);
  }
  return levels;
}
