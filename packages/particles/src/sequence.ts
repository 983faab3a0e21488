/** Arrays over the particles of all processes, which pass through the first a stretch at a time. */
import type { LongArray, Parcel } from '@lapse/core';
import type { Crew } from '@lapse/grids/internal';
import { totalOf, type Chunk, type Range } from './division.js';

/** About this many values are handed out at a time. */
const STRETCH = 2 ** 18;

/** How many entries of an array each chunk has, and which process holds them. */
export type Holdings = readonly Pick<Chunk, 'rank' | 'count'>[];

/** Entries that one process holds: their places in the whole stretch, and in its own array. */
interface Part {
  readonly rank: number;
  readonly whole: Range;
  readonly own: Range;
}

function partsOf(holdings: Holdings, [from, to]: Range): Part[] {
  const held: number[] = [];
  let next = 0;
  return holdings.flatMap(({ rank, count }): Part[] => {
    const [start, offset] = [next, (held[rank] ?? 0) - next];
    next += count;
    held[rank] = next + offset;
    const [first, end] = [Math.max(from, start), Math.min(to, next)];
    return first < end
      ? [{ rank, whole: [first - from, end - from], own: [first + offset, end + offset] }]
      : [];
  });
}

/** Joins a stretch of the processes' arrays in a new one, on the first process or on all. */
export function collect(
  crew: Crew,
  { holdings, values }: { holdings: Holdings; values: Float64Array },
  range: Range,
  isForAll: boolean,
): Float64Array {
  const receivers = Array.from({ length: isForAll ? crew.size : 1 }, (_, rank) => rank);
  const receives = receivers.includes(crew.rank);
  const joined = new Float64Array(receives ? range[1] - range[0] : 0);
  const [outgoing, incoming]: Parcel[][] = [[], []];
  for (const { rank, whole, own } of partsOf(holdings, range)) {
    if (rank === crew.rank) {
      const part = values.subarray(...own);
      if (receives) joined.set(part, whole[0]);
      for (const other of receivers)
        if (other !== rank) outgoing.push({ rank: other, values: part });
    } else if (receives) {
      incoming.push({ rank, values: joined.subarray(...whole) });
    }
  }
  crew.post(outgoing, incoming).wait();
  return joined;
}

/** Fills each process's `values` from an array that only the first needs to have. */
export function handOut(
  crew: Crew,
  { holdings, values }: { holdings: Holdings; values: Float64Array },
  array: LongArray | undefined,
): void {
  const total = totalOf(holdings);
  for (let from = 0; from < total; from += STRETCH) {
    const range: Range = [from, Math.min(total, from + STRETCH)];
    const stretch = crew.rank === 0 ? array?.subarray(...range) : undefined;
    const [outgoing, incoming]: Parcel[][] = [[], []];
    for (const { rank, whole, own } of partsOf(holdings, range)) {
      const part = stretch?.subarray(...whole);
      if (part && rank === 0) values.set(part, own[0]);
      else if (part) outgoing.push({ rank, values: part });
      else if (rank === crew.rank) incoming.push({ rank: 0, values: values.subarray(...own) });
    }
    crew.post(outgoing, incoming).wait();
  }
}
