/** How generated code finds its arguments, and the entries of its arrays. */
import { LINE_REACH } from './kernel.js';
import type { Element, Schedule } from './schedule.js';

export const BYTES = 8;

/** A call is a record of doubles: this header, then an address and four strides for each array. */
export const RECORD = { code: 0, length: 1, uniforms: 2, size: 3, origin: 6, arrays: 9 } as const;
export const WORDS_PER_ARRAY = 5;

export interface Address {
  readonly array: number;
  /** How many of each stride to add, where the strides are known only at run time. */
  readonly steps: readonly [component: number, x: number, y: number, z: number];
  /** The part that is known in advance, in bytes. */
  readonly offset: number;
}

export function addressOf({ name, index }: Element, { kernel, arrays }: Schedule): Address {
  const array = arrays.indexOf(name);
  const [component, x, y, z] = index;
  const known = kernel.strides?.[name];
  if (known) {
    const offset = index.reduce((total, count, at) => total + count * known[at], 0);
    return { array, steps: [0, 0, 0, 0], offset: offset * BYTES };
  }
  return kernel.strided
    ? { array, steps: [component, x, y, z], offset: 0 }
    : { array, steps: [component, 0, y, z], offset: x * BYTES };
}

const SCRATCH_BYTES = 256 * 1024;
const LONGEST_PIECE = 256;
/** Points that choose their own rows of a table gain nothing from long runs, so they keep to the first cache. */
const TABLE_SCRATCH_BYTES = 16 * 1024;

/**
 * How many points of a row the passes work on at a time. Long runs along x matter more than the
 * first cache, so the scratch need only fit the second.
 */
export function pieceLength({ scratchSlots, passes }: Schedule, lanes: number): number {
  const room = passes.some(({ access }) => access) ? TABLE_SCRATCH_BYTES : SCRATCH_BYTES;
  const fitting = lanes * Math.floor(room / BYTES / scratchSlots / lanes);
  return Math.max(2 * lanes, Math.min(fitting, LONGEST_PIECE));
}

/** The points by which a widened pass starts early and ends late: whole vectors. */
export const margin = (lanes: number): number => Math.max(lanes, LINE_REACH);

/** Where a `line` value of a piece's first point lies among the lines, in doubles. */
export const lineIndex = (
  [slot, offset]: readonly number[],
  schedule: Schedule,
  lanes: number,
): number => slot * (pieceLength(schedule, lanes) + 2 * margin(lanes)) + margin(lanes) + offset;
