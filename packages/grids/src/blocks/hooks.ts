/** The state of stage hooks, among a domain's saved arrays. */
import type { SavedState, StageHook } from '@lapse/core';

export const saveHooks = (hooks: readonly StageHook[]): SavedState =>
  Object.fromEntries(
    hooks.flatMap((hook, at) =>
      Object.entries(hook.save?.() ?? {}).map(([name, values]) => [`hook${at}.${name}`, values]),
    ),
  );

export function restoreHooks(hooks: readonly StageHook[], saved: SavedState): void {
  hooks.forEach((hook, at) => {
    const prefix = `hook${at}.`;
    const own = Object.entries(saved).filter(([name]) => name.startsWith(prefix));
    hook.restore?.(
      Object.fromEntries(own.map(([name, values]) => [name.slice(prefix.length), values])),
    );
  });
}
