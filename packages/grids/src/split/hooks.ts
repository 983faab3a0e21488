/** The order and the state of stage hooks, which are the same for any number of processes. */
import {
  restoreHooks,
  saveHooks,
  type SavedParts,
  type SavedState,
  type StageHook,
} from '@lapse/core';
import type { Crew } from './crew.js';

export const sourcesFirst = (hooks: readonly StageHook[]): StageHook[] =>
  hooks.toSorted((a, b) => Number(b.providesSources ?? 0) - Number(a.providesSources ?? 0));

export const inFull = (parts: SavedParts): SavedState =>
  Object.fromEntries(
    Object.entries(parts).map(([name, array]) => [name, array.subarray(0, array.length)]),
  );

/** `saveHooks` and `restoreHooks` only name the arrays, so they can as well pass on long ones. */
const asSaved = (parts: SavedParts): SavedState => parts as SavedState;

export const saveHooksInParts = (hooks: readonly StageHook[]): SavedParts =>
  saveHooks(
    hooks.map((hook) => ({ save: () => asSaved(hook.saveInParts?.() ?? hook.save?.() ?? {}) })),
  );

/** Only the first process needs to have the saved state. */
export function restoreHooksInParts(
  hooks: readonly StageHook[],
  parts: SavedParts,
  crew: Crew,
): void {
  const restorers = hooks.map((hook) => ({
    restore(own: SavedParts) {
      if (hook.restoreInParts) return hook.restoreInParts(own);
      const [saved] = crew.gather(crew.rank === 0 ? inFull(own) : {});
      hook.restore?.(saved);
    },
  }));
  restoreHooks(restorers, asSaved(parts));
}
