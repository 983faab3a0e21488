/** A problem as a flat list of resolved settings, by their keys in a run file. */
import type { Choice, Problem } from '@lapse/core';

export type ResolvedSettings = Record<string, unknown>;

/** The chosen components, by the name of their section. */
export function sectionsOf(problem: Problem): [section: string, choice: Choice][] {
  const below = (section: string, choices: object = {}): [string, Choice | undefined][] =>
    Object.entries(choices).map(([name, choice]) => [`${section}.${name}`, choice]);
  const sections: [string, Choice | undefined][] = [
    ['task', problem.task],
    ['grid', problem.grid],
    ['formulation', problem.formulation],
    ...below('gauge', problem.gauge),
    ...below('matter', problem.matter),
    ['initial_data', problem.initialData],
    ['boundary', problem.boundary],
    ...below('boundary.faces', problem.faces),
    ['time', problem.integrator],
    ...below('analysis', problem.analysis),
  ];
  return sections.flatMap(([section, choice]) => (choice ? [[section, choice]] : []));
}

/** Outputs are left out, as they have no effect on the results. */
export function resolvedSettings(problem: Problem): ResolvedSettings {
  const keyed = (section: string, values: object = {}): [string, unknown][] =>
    Object.entries(values).map(([key, value]) => [`${section}.${key}`, value]);
  const entries = [
    ...keyed('params', problem.params),
    ...sectionsOf(problem).flatMap(([section, { component, options }]) =>
      keyed(section, { use: component.name, ...options }),
    ),
    ...keyed('time', problem.time),
  ];
  return JSON.parse(JSON.stringify(Object.fromEntries(entries)));
}
