/** A stable counting sort, within one process and among several. */
import type { Parcel } from '@lapse/core';
import type { Division } from './division.js';

/** Turns counts by key, which are stored one place up, into the place at which each key starts. */
function accumulate(starts: Int32Array): number {
  for (let key = 1; key < starts.length; key++) starts[key] += starts[key - 1];
  return starts[starts.length - 1];
}

export function scatter(from: Float64Array, places: Int32Array, to: Float64Array): void {
  for (let at = 0; at < places.length; at++) if (places[at] >= 0) to[places[at]] = from[at];
}

/**
 * Overwrites each key below `limit` with its place in sorted order, and leaves negative keys.
 * `runs` lists each key that occurs, followed by how often.
 */
export function placeByKey(keys: Int32Array, limit: number): { count: number; runs: Int32Array } {
  const starts = new Int32Array(limit + 1);
  for (let at = 0; at < keys.length; at++) if (keys[at] >= 0) starts[keys[at] + 1]++;
  const runs: number[] = [];
  for (let key = 0; key < limit; key++) if (starts[key + 1] > 0) runs.push(key, starts[key + 1]);
  const count = accumulate(starts);
  for (let at = 0; at < keys.length; at++) if (keys[at] >= 0) keys[at] = starts[keys[at]]++;
  return { count, runs: Int32Array.from(runs) };
}

/** Merges the sorted particles of all processes, and gives each process its share. */
export class Migration {
  readonly total: number;
  /** Where the arrivals belong, taken in the order of their senders. */
  readonly places: Int32Array;
  /** How many go to each process, and how many come from it. */
  private readonly sent: number[];
  private readonly received: number[];

  constructor(
    private readonly division: Division,
    runs: Int32Array,
    limit: number,
  ) {
    const { crew } = division;
    const all = crew.gather(runs);
    const starts = new Int32Array(limit + 1);
    for (const each of all)
      for (let n = 0; n < each.length; n += 2) starts[each[n] + 1] += each[n + 1];
    this.total = accumulate(starts);
    const shares = all.map((_, rank) => division.share(this.total, rank));
    const [first, end] = shares[crew.rank];
    this.places = new Int32Array(end - first);
    this.sent = all.map(() => 0);
    this.received = all.map(() => 0);
    let arrived = 0;
    all.forEach((each, sender) => {
      for (let n = 0; n < each.length; n += 2) {
        const [from, to] = [starts[each[n]], (starts[each[n]] += each[n + 1])];
        for (let place = Math.max(from, first); place < Math.min(to, end); place++) {
          this.places[arrived++] = place - first;
          this.received[sender]++;
        }
        if (sender !== crew.rank) continue;
        shares.forEach(([lower, upper], rank) => {
          this.sent[rank] += Math.max(0, Math.min(to, upper) - Math.max(from, lower));
        });
      }
    });
  }

  /** Takes one column, as this process has sorted it, and leaves its share there. */
  carry(sorted: Float64Array, arrivals: Float64Array): void {
    const { crew } = this.division;
    const [outgoing, incoming] = [parcels(sorted, this.sent), parcels(arrivals, this.received)];
    incoming[crew.rank].values.set(outgoing[crew.rank].values);
    const travels = ({ rank, values }: Parcel): boolean => rank !== crew.rank && values.length > 0;
    crew.post(outgoing.filter(travels), incoming.filter(travels)).wait();
    scatter(arrivals, this.places, sorted);
  }
}

/** Consecutive parts of an array, one for each process. */
export function parcels(values: Float64Array, counts: readonly number[]): Parcel[] {
  let end = 0;
  return counts.map((count, rank) => ({ rank, values: values.subarray(end, (end += count)) }));
}
