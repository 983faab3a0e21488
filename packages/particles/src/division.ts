/**
 * The particles of a species form one sequence, sorted by cell and cut into chunks. Sums run over each
 * chunk and then over the chunks, and a process holds whole chunks, so no result depends on the number
 * of threads or processes.
 */
import type { Crew } from '@lapse/grids/internal';

/** The particles from the first number up to the second. */
export type Range = readonly [from: number, to: number];

const LEAST_CHUNK = 8192;
const MOST_CHUNKS = 32;

/** Even pieces of at least `least` particles. */
export function evenChunks(count: number, least = 0): Range[] {
  const fitting = Math.floor(count / Math.max(least, LEAST_CHUNK));
  const length = Math.max(1, Math.min(MOST_CHUNKS, fitting));
  const edge = (n: number): number => Math.round((n * count) / length);
  return Array.from({ length }, (_, n) => [edge(n), edge(n + 1)]);
}

export class Division {
  /** The most particles that this process ever holds. */
  readonly capacity: number;

  constructor(
    readonly crew: Crew,
    private readonly wholeCapacity: number,
    private readonly leastChunk: number,
  ) {
    const longest = Math.max(wholeCapacity / MOST_CHUNKS, 2 * Math.max(leastChunk, LEAST_CHUNK));
    this.capacity = Math.min(wholeCapacity, Math.ceil(wholeCapacity / crew.size + longest) + 1);
  }

  /** The numbers of the particles that this process keeps as they are seeded. */
  get seeds(): Range {
    return this.partOf(this.wholeCapacity, this.crew.rank);
  }

  /** A process's part of the sequence. It is empty if there are too few chunks. */
  share(total: number, rank = this.crew.rank): Range {
    const chunks = evenChunks(total, this.leastChunk);
    const [from, to] = this.partOf(chunks.length, rank).map((n) => chunks[n]?.[0] ?? total);
    return [from, to];
  }

  /** Those of this process, counted from the start of its share. */
  chunks(total: number): Range[] {
    const chunks = evenChunks(total, this.leastChunk);
    const own = chunks.slice(...this.partOf(chunks.length, this.crew.rank));
    return own.map(([from, to]) => [from - own[0][0], to - own[0][0]]);
  }

  private partOf(count: number, rank: number): Range {
    const edge = (n: number): number => Math.ceil((n * count) / this.crew.size);
    return [edge(rank), edge(rank + 1)];
  }
}
