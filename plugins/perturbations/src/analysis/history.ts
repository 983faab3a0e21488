import type { Evolution, Observer } from '@lapse/core';

/** Samples that an analysis keeps to itself, because they mean nothing until they are judged. */
export function history(
  evolution: Evolution,
  sample: (time: number) => number[],
  finish: (rows: readonly (readonly number[])[]) => ReturnType<NonNullable<Observer['finish']>>,
): Observer {
  let rows: number[][] = [];
  return {
    measure() {
      rows.push([evolution.time, ...sample(evolution.time)]);
      return {};
    },
    finish: () => finish(rows),
    save: () => [...rows],
    restore: (saved) => void (rows = [...(saved as number[][])]),
  };
}
