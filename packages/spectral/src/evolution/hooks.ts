/** The work that goes with each stage. */
import type { Discretisation, Domain, SavedState, StageHook } from '@lapse/core';

/** Applies the projections after the last stage, and the limits after each. */
export function replacements(domain: Domain, { system, integrator }: Discretisation): StageHook[] {
  const [project, limit] = [system.projections, system.limits].map((values) =>
    values.size > 0 ? domain.assigner(values) : undefined,
  );
  if (!project && !limit) return [];
  const afterStage: StageHook['afterStage'] = (stage, time) => {
    if (stage === integrator.stages.at(-1)) project?.(time);
    limit?.(time);
  };
  return [{ afterStage }];
}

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
