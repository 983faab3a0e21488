import type { EquationSet, StageHook } from './physics.js';

type MakeHook = NonNullable<EquationSet['hook']>;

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
      save: () =>
        Object.fromEntries(
          hooks.flatMap((hook, at) =>
            Object.entries(hook.save?.() ?? {}).map(([name, values]) => [`${at}.${name}`, values]),
          ),
        ),
      restore: (saved) =>
        hooks.forEach((hook, at) => {
          const prefix = `${at}.`;
          const own = Object.entries(saved).filter(([name]) => name.startsWith(prefix));
          hook.restore?.(
            Object.fromEntries(own.map(([name, values]) => [name.slice(prefix.length), values])),
          );
        }),
    };
  };
