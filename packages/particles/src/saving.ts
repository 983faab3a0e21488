/** The saved state of a species. It holds chunks and not processes, so any number of those can continue. */
import { InputError, type LongArray, type SavedParts } from '@lapse/core';
import { totalOf, type Chunk, type Cohort, type Division } from './division.js';
import type { Population } from './population.js';
import type { Model } from './program.js';
import { copyOf } from './sampler.js';
import { handOut } from './sequence.js';
import { NUMBER, type Species } from './species.js';

/** Version 1 has no chunks, and its particles are in the order of their cells. */
const FORMAT_VERSION = 2;
const [HEADER, CHUNKS] = ['#', '#chunks'];

export interface Progress {
  readonly stepsUnsorted: number;
  /** The totals over the removed particles, after their count. */
  readonly removed: Float64Array;
}

export const savedParts = (
  columns: Readonly<Record<string, LongArray>>,
  chunks: readonly Chunk[],
  { stepsUnsorted, removed }: Progress,
): SavedParts => ({
  ...columns,
  [HEADER]: Float64Array.of(FORMAT_VERSION, stepsUnsorted, ...removed),
  [CHUNKS]: Float64Array.from(chunks.flatMap(({ tile, count }) => [tile, count])),
});

const cohortsIn = (words: Float64Array): Cohort[] =>
  Array.from({ length: words.length / 2 }, (_, at) => ({
    tile: words[2 * at],
    count: words[2 * at + 1],
  }));

/** Only the first process needs to have the saved state. */
export function restoreParts(
  { species, model, division }: { species: Species; model: Model; division: Division },
  population: Population,
  parts: SavedParts,
): Progress & { isSorted: boolean } {
  const { crew } = model.grid;
  const columns = Object.entries(population.columns(population.capacity));
  const outline = (): { header: Float64Array; cohorts: Cohort[]; total: number } | undefined => {
    const total = parts[NUMBER]?.length;
    if (!parts[HEADER] || columns.some(([name]) => parts[name]?.length !== total)) return undefined;
    const cohorts = parts[CHUNKS] ? cohortsIn(copyOf(parts[CHUNKS])) : [];
    return { header: copyOf(parts[HEADER]), cohorts, total };
  };
  const [{ header = [], cohorts = [], total = NaN } = {}] = crew.gather(
    crew.rank === 0 ? outline() : undefined,
  );
  const [version, stepsUnsorted, ...removed] = header;
  const isSorted = version === FORMAT_VERSION && totalOf(cohorts) === total;
  if (!(isSorted || version === 1) || !(total <= species.capacity))
    throw new InputError(`the saved state has no particles that fit "${species.name}"`);
  const holdings = isSorted ? division.assign(cohorts) : division.evenParts(total);
  for (const [name, values] of columns) handOut(crew, { holdings, values }, parts[name]);
  population.layOut(holdings);
  return { stepsUnsorted, removed: Float64Array.from(removed), isSorted };
}
