/** The checkpoints of one run. */
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, isInputError } from '@lapse/core';
import { PARTIAL, stepName, stepOf } from '../files.js';
import { loadHdf5 } from '../hdf5.js';
import { readCheckpoint, type Checkpoint } from './format.js';

const folderOf = (directory: string): string => join(directory, 'checkpoints');

export const checkpointPath = (directory: string, steps: number): string =>
  join(folderOf(directory), `${stepName(steps)}.h5`);

function filesEnding(directory: string, ending: string): { path: string; steps: number }[] {
  const folder = folderOf(directory);
  return (existsSync(folder) ? readdirSync(folder) : [])
    .filter((name) => name.endsWith(ending) && stepOf(name) !== undefined)
    .map((name) => ({ path: join(folder, name), steps: stepOf(name) as number }))
    .sort((a, b) => b.steps - a.steps);
}

/** Removes what a killed run left half written, and all but `keep` checkpoints up to `steps`. */
export function prune(directory: string, steps: number, keep: number): void {
  const old = filesEnding(directory, '.h5').filter((file) => file.steps <= steps);
  for (const { path } of [...old.slice(keep), ...filesEnding(directory, PARTIAL)]) rmSync(path);
}

export interface FoundCheckpoint extends Checkpoint {
  readonly path: string;
  /** Newer files that were passed over. */
  readonly damaged: readonly { path: string; cause: string }[];
}

/** The newest whole checkpoint in a run's folder; nothing if the run has written none. */
export async function newestCheckpoint(directory: string): Promise<FoundCheckpoint | undefined> {
  const found = await checkpointToResume(directory);
  if (!found) return undefined;
  const { parts = {}, ...state } = found.state;
  const arrays = Object.entries(parts).map(([name, each]) => [name, each.subarray(0, each.length)]);
  return { ...found, state: { ...state, domain: Object.fromEntries(arrays) } };
}

/** The same, but its arrays are left in the file, to be read in parts. */
export async function checkpointToResume(directory: string): Promise<FoundCheckpoint | undefined> {
  const damaged: { path: string; cause: string }[] = [];
  for (const { path } of filesEnding(directory, '.h5')) {
    const hdf5 = await loadHdf5();
    try {
      return { ...readCheckpoint(hdf5, path), path, damaged };
    } catch (error) {
      if (isInputError(error)) throw error;
      damaged.push({ path, cause: (error as Error).message });
    }
  }
  if (damaged.length === 0) return undefined;
  const lines = damaged.map(({ path, cause }) => `\n  ${path} is damaged: ${cause}`);
  throw new InputError(`there is no whole checkpoint to resume from${lines.join('')}`);
}
