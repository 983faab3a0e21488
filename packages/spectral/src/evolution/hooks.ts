/** The work that goes with each stage. */
import type { Discretisation, Domain, StageHook } from '@lapse/core';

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
