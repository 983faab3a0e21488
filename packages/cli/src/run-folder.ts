import { existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '@lapse/core';
import { isLock, lockFolder } from './session/lock.js';

export const RUN_FILE = 'run.toml';
export const PROVENANCE = 'provenance.json';
export const SUMMARY = 'summary.json';
export const REPORT = 'report.html';

/** A folder that this process alone may write to, until it is released. */
export interface RunFolder {
  readonly path: string;
  release(): void;
}

const holdsRun = (path: string): boolean =>
  [RUN_FILE, PROVENANCE].every((name) => existsSync(join(path, name)));

async function using(path: string, open: () => Promise<RunFolder>): Promise<RunFolder> {
  try {
    return await open();
  } catch (error) {
    throw new InputError(`the folder ${path} cannot be used: ${(error as Error).message}`);
  }
}

/** Makes the folder for a run: the one asked for if it is empty, or else a new one under `runs`. */
export function makeRunFolder(name: string, asked?: string, overwrite = false): Promise<RunFolder> {
  return using(asked ?? 'runs', async () => {
    mkdirSync(asked ?? 'runs', { recursive: true });
    const path = asked ?? firstFree(join('runs', name));
    const release = await lockFolder(path);
    const entries = readdirSync(path).filter((entry) => !isLock(entry));
    if (entries.length > 0 && !(overwrite && holdsRun(path))) {
      release();
      throw new Error(
        holdsRun(path)
          ? 'it is not empty; continue its run with "lapse resume", or replace it with --overwrite'
          : 'it is not empty, and holds no run of Lapse',
      );
    }
    for (const entry of entries) rmSync(join(path, entry), { recursive: true });
    return { path, release };
  });
}

export function reopenRunFolder(path: string): Promise<RunFolder> {
  return using(path, async () => {
    if (!existsSync(path)) throw new Error('it does not exist');
    if (!existsSync(join(path, RUN_FILE)))
      throw new Error(`it has no ${RUN_FILE}, so it holds no run`);
    return { path, release: await lockFolder(path) };
  });
}

function firstFree(stem: string): string {
  for (let count = 1; ; count++) {
    const folder = count === 1 ? stem : `${stem}-${count}`;
    try {
      mkdirSync(folder);
      return folder;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
  }
}
