/** The equations that stand for a component, in `lapse describe` and in the manual. */
import { readFileSync } from 'node:fs';
import type { Choice, Component } from '@lapse/core';
import { exampleNames, findRunFile } from './examples.js';
import { defaultEquations, equationsOf } from './inspect.js';
import { RunFile } from './run-file/run-file.js';

export interface ShownEquations {
  readonly text: string;
  /** The example whose options they have, if not the default ones. */
  readonly example?: string;
}

/** Some components need options, or a grid of their own; the first example with them serves then. */
export async function shownEquations(described: Component): Promise<ShownEquations | undefined> {
  const usual = defaultEquations(described);
  if (usual) return { text: usual };
  if (['task', 'grid', 'analysis', 'output'].includes(described.kind)) return undefined;
  for (const example of exampleNames()) {
    const path = findRunFile(example);
    if (!readFileSync(path, 'utf8').includes(`"${described.name}"`)) continue;
    const { problem } = await RunFile.load(path);
    const parts = [...Object.values(problem), ...Object.values(problem.gauge ?? {})].flat();
    const choice = (parts as (Choice | undefined)[]).find((part) => part?.component === described);
    const text = choice && equationsOf(choice, problem);
    if (text) return { text, example };
  }
  return undefined;
}
