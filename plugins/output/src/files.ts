import {
  closeSync,
  fsyncSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';

/** The ending of a file that is still being written. */
export const PARTIAL = '.partial';

function flushToDisk(path: string, flags: string): void {
  const descriptor = openSync(path, flags);
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/**
 * Replaces a file by what `write` puts at the path that it is given, so that no reader and no crash
 * meets half a file. A `durable` file also survives a power cut.
 */
export function replaceFile(path: string, write: (path: string) => void, durable = false): void {
  const partial = path + PARTIAL;
  mkdirSync(dirname(path), { recursive: true });
  try {
    write(partial);
    if (durable) flushToDisk(partial, 'r+');
    renameSync(partial, path);
    if (durable && process.platform !== 'win32') flushToDisk(dirname(path), 'r');
  } finally {
    rmSync(partial, { force: true });
  }
}

export const replaceText = (path: string, text: string, durable = false): void =>
  replaceFile(path, (partial) => writeFileSync(partial, text), durable);

/** A name from a run file as one harmless word, for a file, a data set or a column. */
export const safeName = (name: string): string =>
  name.replace(
    /^[.-]|[^\p{L}\p{N}_.-]/gu,
    (sign) => `%${(sign.codePointAt(0) as number).toString(16).padStart(2, '0')}`,
  );

/** Padded, so that names sort in the order of time. */
export const stepName = (steps: number): string => `step-${String(steps).padStart(9, '0')}`;

export function stepOf(name: string): number | undefined {
  const digits = /^step-(\d+)(\.|$)/.exec(name)?.[1];
  return digits === undefined ? undefined : Number(digits);
}
