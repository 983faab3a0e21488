/**
 * A stable sort by tile among all processes, which moves particles between them, and then one by cell
 * within each chunk.
 */
import type { Parcel } from '@lapse/core';
import type { Crew } from '@lapse/grids/internal';
import { totalOf, type Chunk, type Cohort, type Division } from './division.js';
import type { Layout } from './layout.js';
import type { Population } from './population.js';
import type { Model } from './program.js';
import type { Places } from './survey.js';

/** The particles of one former chunk that are now in one tile. */
interface Run extends Cohort {
  readonly chunk: number;
  readonly sender: number;
}

/** The part of a run that joins one new chunk, from the receiver's place `to` on. */
interface Move extends Run {
  readonly receiver: number;
  readonly to: number;
}

/** Those of all processes, in the new order. */
function runsOf(layout: Layout, { tiles }: Places, limit: number): Run[] {
  const counts = new Int32Array(limit);
  const own = layout.own.map(({ from, count }) => {
    const met: number[] = [];
    for (let at = from; at < from + count; at++)
      if (tiles[at] >= 0 && counts[tiles[at]]++ === 0) met.push(tiles[at]);
    const found = met.map((tile) => [tile, counts[tile]]);
    for (const tile of met) counts[tile] = 0;
    return found;
  });
  return layout
    .joined(own)
    .flatMap((found, chunk) =>
      found.map(([tile, count]) => ({ tile, count, chunk, sender: layout.chunks[chunk].rank })),
    )
    .sort((a, b) => a.tile - b.tile);
}

function byTile(runs: readonly Run[]): Cohort[] {
  const counts = new Map<number, number>();
  for (const { tile, count } of runs) counts.set(tile, (counts.get(tile) ?? 0) + count);
  return [...counts].map(([tile, count]) => ({ tile, count }));
}

/** Those in which this process takes part. */
function movesOf(crew: Crew, runs: readonly Run[], chunks: readonly Chunk[]): Move[] {
  const filled = new Array<number>(crew.size).fill(0);
  const moves: Move[] = [];
  let [next, room] = [0, 0];
  for (const run of runs) {
    for (let left = run.count; left > 0;) {
      room ||= chunks[next++].count;
      const [count, receiver] = [Math.min(left, room), chunks[next - 1].rank];
      if (run.sender === crew.rank || receiver === crew.rank)
        moves.push({ ...run, count, receiver, to: filled[receiver] });
      filled[receiver] += count;
      [left, room] = [left - count, room - count];
    }
  }
  return moves;
}

function scatter(from: ArrayLike<number>, places: Int32Array, to: Float64Array): void {
  for (let at = 0; at < places.length; at++) if (places[at] >= 0) to[places[at]] = from[at];
}

/** Carries columns to their new places. In `spare`, the sorted column is followed by what leaves and arrives. */
class Migration {
  /** The new place of each particle, or −1, and that of each arrival. */
  readonly places: Int32Array;
  readonly arrivals: Int32Array;
  readonly sorted: Float64Array;
  private readonly inbox: Float64Array;
  private readonly parcels: Parcel[][];

  constructor(
    private readonly crew: Crew,
    private readonly spare: Float64Array,
    moves: readonly Move[],
    layout: Layout,
    tiles: Int32Array,
  ) {
    const starts = new Map(moves.map((move) => [move, move.to]));
    let end = totalOf(moves.filter(({ receiver }) => receiver === crew.rank));
    this.sorted = spare.subarray(0, end);
    const pack = (peer: 'sender' | 'receiver'): Parcel[] => {
      const remote = moves.filter((move) => move[peer] !== crew.rank);
      return [...new Set(remote.map((move) => move[peer]))].map((rank) => {
        const first = end;
        for (const move of remote.filter((each) => each[peer] === rank)) {
          starts.set(move, end);
          end += move.count;
        }
        return { rank, values: spare.subarray(first, end) };
      });
    };
    const outgoing = pack('receiver');
    const first = end;
    this.parcels = [outgoing, pack('sender')];
    this.inbox = spare.subarray(first, end);
    this.arrivals = new Int32Array(end - first);
    const queues = new Map(layout.own.map(({ number }) => [number, new Map<number, number[][]>()]));
    for (const [{ chunk, tile, count, to }, start] of starts) {
      const own = queues.get(chunk);
      if (own) own.set(tile, [...(own.get(tile) ?? []), [start, start + count]]);
      else for (let n = 0; n < count; n++) this.arrivals[start - first + n] = to + n;
    }
    this.places = tiles;
    for (const { number, from, count } of layout.own)
      deal(tiles.subarray(from, from + count), queues.get(number) as Map<number, number[][]>);
  }

  /** Leaves the result in `sorted`. */
  carry(column: ArrayLike<number>): void {
    scatter(column, this.places, this.spare);
    this.crew.post(this.parcels[0], this.parcels[1]).wait();
    scatter(this.inbox, this.arrivals, this.spare);
  }
}

/** Overwrites each tile that is not negative with the next place in that tile's ranges. */
function deal(tiles: Int32Array, queues: ReadonlyMap<number, number[][]>): void {
  let [tile, ranges] = [-1, [[0, 0]]];
  for (let at = 0; at < tiles.length; at++) {
    if (tiles[at] < 0) continue;
    if (tiles[at] !== tile) ranges = queues.get((tile = tiles[at])) as number[][];
    if (ranges[0][0] === ranges[0][1]) ranges.shift();
    tiles[at] = ranges[0][0]++;
  }
}

/** Overwrites each cell with its place in a counting sort that begins at `first`. */
function placeByCell(cells: Float64Array, limit: number, first: number): void {
  const starts = new Int32Array(limit + 1);
  starts[0] = first;
  for (let at = 0; at < cells.length; at++) starts[cells[at] + 1]++;
  for (let cell = 1; cell < limit; cell++) starts[cell] += starts[cell - 1];
  for (let at = 0; at < cells.length; at++) cells[at] = starts[cells[at]]++;
}

function redirect(places: Int32Array, onwards: Float64Array): void {
  for (let at = 0; at < places.length; at++)
    if (places[at] >= 0 && places[at] < onwards.length) places[at] = onwards[places[at]];
}

/** Between steps. It drops the particles whose tile is negative, and overwrites the tiles. */
export function sort(
  model: Model,
  division: Division,
  population: Population,
  places: Places,
): void {
  const { grid, tiling } = model;
  const { layout, spare } = population;
  const runs = runsOf(layout, places, tiling.tiles);
  const chunks = division.assign(division.cut(byTile(runs)));
  const moves = movesOf(grid.crew, runs, chunks);
  const migration = new Migration(grid.crew, spare, moves, layout, places.tiles);
  const { sorted } = migration;
  population.layOut(chunks);

  migration.carry(places.cells);
  for (const { from, count } of population.layout.own)
    placeByCell(sorted.subarray(from, from + count), tiling.cells, from);
  for (const each of [migration.places, migration.arrivals]) redirect(each, sorted);

  for (const column of Object.values(population.columns(population.capacity))) {
    migration.carry(column);
    column.set(sorted);
  }
}
