import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '@lapse/core';

/** Makes the folder for a run: the one asked for if it is empty, or else a new one under `runs`. */
export function makeRunFolder(name: string, asked?: string): string {
  try {
    mkdirSync(asked ?? 'runs', { recursive: true });
    if (asked !== undefined && readdirSync(asked).length > 0) throw new Error('it is not empty');
    return asked ?? firstFree(join('runs', name));
  } catch (error) {
    throw new InputError(
      `the folder ${asked ?? 'runs'} cannot be used: ${(error as Error).message}`,
    );
  }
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
