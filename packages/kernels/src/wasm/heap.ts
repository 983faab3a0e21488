import { BYTES } from '../addressing.js';
import { CACHE_LINE, GUARD } from '../backend.js';
import type { Storage } from '../engine.js';
import { MOST_PAGES, PAGE_BYTES } from './binary.js';

export const HEAP_BYTES = MOST_PAGES * PAGE_BYTES;

/** Hands out the one shared memory that all modules and threads use: first fit, merging gaps. */
export class Heap {
  readonly memory = new WebAssembly.Memory({ initial: 1, maximum: MOST_PAGES, shared: true });
  private readonly gaps = [{ start: 0, end: HEAP_BYTES }];
  /** Memory from here on is still zero, and untouched pages cost nothing. */
  private untouched = 0;

  allocate(length: number): Storage {
    const bytes = Math.ceil(((length + 2 * GUARD) * BYTES) / CACHE_LINE) * CACHE_LINE;
    const gap = this.gaps.find(({ start, end }) => end - start >= bytes);
    if (!gap) throw new RangeError('WebAssembly memory ends at 4 GiB; use the native back end');
    const { start } = gap;
    gap.start += bytes;
    const missing = gap.start - this.memory.buffer.byteLength;
    if (missing > 0) this.memory.grow(Math.ceil(missing / PAGE_BYTES));
    const address = start + GUARD * BYTES;
    const values = new Float64Array(this.memory.buffer, address, length);
    if (start < this.untouched) values.fill(0);
    this.untouched = Math.max(this.untouched, gap.start);
    let held = true;
    const free = (): void => {
      if (held) this.release(start, start + bytes);
      held = false;
    };
    return { values, address, free };
  }

  private release(start: number, end: number): void {
    const at = this.gaps.findIndex((gap) => gap.start >= end);
    if (this.gaps[at].start === end) this.gaps[at].start = start;
    else this.gaps.splice(at, 0, { start, end });
    if (this.gaps[at - 1]?.end === start) this.gaps[at - 1].end = this.gaps.splice(at, 1)[0].end;
  }
}
