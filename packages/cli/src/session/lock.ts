/** Keeps two processes from using one run folder. */
import {
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '@lapse/core';

/** The name says it all, so a lock is made in one step, and even on a full disk. */
const LOCK = /^\.lock-(?<pid>\d+)-(?<birth>\d*)@(?<host>.*)$/;
const HEARTBEAT = 30_000;
/** A process on another machine counts as dead once its lock has not been touched for so long. */
const SILENCE = 10 * 60_000;
const ATTEMPTS = 4;

export const isLock = (name: string): boolean => LOCK.test(name);

const thisHost = (): string => encodeURIComponent(hostname());

/** When a live process started, which tells it from a later one of the same number; '' if unknown. */
function birthOf(pid: number): string | undefined {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ESRCH') return undefined;
  }
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, 'utf8')
      .replace(/^.*\) /s, '')
      .split(' ');
    return fields[0] === 'Z' ? undefined : fields[19];
  } catch {
    return '';
  }
}

function holderOf(folder: string, name: string): string | undefined {
  const { pid, birth, host } = LOCK.exec(name)?.groups as Record<string, string>;
  const path = join(folder, name);
  if (host === thisHost()) {
    return ['', birth].some((each) => each === birthOf(Number(pid))) ? `process ${pid}` : undefined;
  }
  const touched = statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (Date.now() - touched > SILENCE) return undefined;
  return `process ${pid} on ${host}; if that has ended, delete ${path}`;
}

/**
 * Returns the function that releases the folder. Each contender leaves its mark first and looks for
 * others afterwards, so two can never both see none.
 */
export async function lockFolder(folder: string): Promise<() => void> {
  const own = `.lock-${process.pid}-${birthOf(process.pid)}@${thisHost()}`;
  const path = join(folder, own);
  for (let attempt = 1; ; attempt++) {
    writeFileSync(path, '');
    const others = readdirSync(folder).filter((name) => isLock(name) && name !== own);
    const holder = others.map((name) => holderOf(folder, name)).find(Boolean);
    if (!holder) {
      for (const name of others) rmSync(join(folder, name), { force: true });
      break;
    }
    rmSync(path, { force: true });
    if (attempt === ATTEMPTS) throw new InputError(`it is in use by ${holder}`);
    await sleep(100 * Math.random());
  }
  const touch = (): unknown => existsSync(path) && utimesSync(path, new Date(), new Date());
  const heartbeat = setInterval(touch, HEARTBEAT).unref();
  return () => {
    clearInterval(heartbeat);
    rmSync(path, { force: true });
  };
}
