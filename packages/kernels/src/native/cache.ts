/** Where compiled kernels are kept. Lapse executes what it finds there, so it must be private. */
import { mkdirSync, mkdtempSync, rmSync, statSync, accessSync, constants } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';

const WRITABLE_BY_OTHERS = 0o022;

function makePrivate(directory: string): void {
  mkdirSync(directory, { recursive: true, mode: 0o700 });
  accessSync(directory, constants.W_OK);
  const { uid, mode } = statSync(directory);
  if (process.getuid && (uid !== process.getuid() || mode & WRITABLE_BY_OTHERS)) {
    throw new Error('other users can write to it');
  }
}

let temporary: string | undefined;

/** The cache folder, or a temporary one if that cannot be used safely. */
export function cacheDirectory(notify: (message: string) => void): string {
  const { LAPSE_CACHE, XDG_CACHE_HOME } = process.env;
  const directory = LAPSE_CACHE || join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'lapse');
  try {
    makePrivate(directory);
    return directory;
  } catch (error) {
    notify(`Kernels are not cached in ${directory}: ${(error as Error).message}.`);
    if (!temporary) {
      const made = (temporary = mkdtempSync(join(tmpdir(), 'lapse-')));
      process.once('exit', () => rmSync(made, { recursive: true, force: true }));
    }
    return temporary;
  }
}
