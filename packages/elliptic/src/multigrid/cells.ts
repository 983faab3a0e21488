/** The cells along one axis of a multigrid level, and the transfers to the next coarser one. */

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
export function coarsen(fine: Cells, limit: number): Coarsening {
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

/** Applies one transfer along each axis of a dense array. The result is reused by the next call. */
export function transferAll(
  transfers: readonly Transfer[],
): (values: Float64Array) => Float64Array {
  const shape = transfers.map(({ sources }) => sources);
  const size = (extents: number[]): number => extents.reduce((total, n) => total * n, 1);
  const steps = transfers.flatMap((transfer, axis) => {
    if (transfer.first.length === transfer.sources) return [];
    shape[axis] = transfer.first.length;
    return { transfer, inner: size(shape.slice(0, axis)), out: new Float64Array(size(shape)) };
  });
  return (values) =>
    steps.reduce(
      (from, { transfer, inner, out }) => applyAlong(transfer, inner, from, out),
      values,
    );
}

function applyAlong(
  { sources, first, second, weight }: Transfer,
  inner: number,
  from: Float64Array,
  out: Float64Array,
): Float64Array {
  for (let base = 0, to = 0; to < out.length; base += sources * inner) {
    for (let n = 0; n < first.length; n++) {
      const a = base + first[n] * inner;
      const b = base + second[n] * inner;
      const w = weight[n];
      for (let i = 0; i < inner; i++) out[to++] = from[a + i] + w * (from[b + i] - from[a + i]);
    }
  }
  return out;
}
