/**
 * Regridding frees and allocates large arrays all the time. Left to the garbage collector and the
 * system's allocator, they pile up to half as much again as is in use.
 */
import type { Engine, Storage } from '@lapse/kernels';

/** Shorter arrays are not worth keeping. */
const LEAST_LENGTH = 2 ** 14;
/** An array is used again for a length that is at most this many times smaller. */
const SLACK = 1.3;

/** The same engine, but it hands out freed memory again, until `release` gives that up. */
export function recycling(engine: Engine): Engine & { release(): void } {
  const spare: Storage[] = [];

  function find(length: number): Storage {
    const [best] = spare
      .filter(({ values }) => values.length >= length && values.length <= SLACK * length)
      .sort((a, b) => a.values.length - b.values.length);
    if (best) {
      spare.splice(spare.indexOf(best), 1);
      best.values.fill(0, 0, length);
      return best;
    }
    // The oldest make way, so that no more is kept than was once in use.
    for (let freed = 0; freed < length && spare.length > 0; spare.shift()?.free())
      freed += spare[0].values.length;
    return engine.allocate(length);
  }

  return {
    ...engine,
    release: () => spare.splice(0).forEach((storage) => storage.free()),
    allocate(length) {
      if (length < LEAST_LENGTH) return engine.allocate(length);
      let held: Storage[] = [find(length)];
      const [{ values, address }] = held;
      const free = (): void => {
        spare.push(...held);
        held = [];
      };
      return { values: values.subarray(0, length), address, free };
    },
  };
}
