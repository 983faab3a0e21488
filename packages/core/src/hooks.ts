import type { EquationSet, SavedState, StageHook } from './physics.js';

type MakeHook = NonNullable<EquationSet['hook']>;

/** The state of hooks, for a domain's saved arrays. Each name starts with `stem` and the hook's number. */
export const saveHooks = (hooks: readonly StageHook[], stem = 'hook'): SavedState =>
  Object.fromEntries(
    hooks.flatMap((hook, at) =>
      Object.entries(hook.save?.() ?? {}).map(([name, values]) => [`${stem}${at}.${name}`, values]),
    ),
  );

export function restoreHooks(hooks: readonly StageHook[], saved: SavedState, stem = 'hook'): void {
  hooks.forEach((hook, at) => {
    const prefix = `${stem}${at}.`;
    const own = Object.entries(saved).filter(([name]) => name.startsWith(prefix));
    hook.restore?.(
      Object.fromEntries(own.map(([name, values]) => [name.slice(prefix.length), values])),
    );
  });
}

/** One hook that does the work of several, in order, as for solves that each need the one before. */
export const inTurn =
  (...makers: readonly MakeHook[]): MakeHook =>
  (domain, system): StageHook => {
    const hooks = makers.map((make) => make(domain, system));
    return {
      bytes: hooks.reduce((total, { bytes = 0 }) => total + bytes, 0),
      start: (time) => hooks.forEach((hook) => hook.start?.(time)),
      beforeStage: (...when) => hooks.forEach((hook) => hook.beforeStage?.(...when)),
      afterStage: (...when) => hooks.forEach((hook) => hook.afterStage?.(...when)),
      save: () => saveHooks(hooks, ''),
      restore: (saved) => restoreHooks(hooks, saved, ''),
    };
  };
