/** When outputs write, and what happens if they cannot. */
import { z, type Evolution, type Setup } from '@lapse/core';

/** The least milliseconds between two refreshes of a file. */
const LEAST_PAUSE = 1000;
/** Refreshing a file takes at most this share of the time. */
const GREATEST_SHARE = 0.01;

export const enabled = z.boolean().default(true).describe('false turns this output off');

/** Writes, and reports a failure without ending the run: the disk may soon have room again. */
export function attempt(
  { events }: Setup,
  what: string,
  write: () => void,
  onFailure: 'notice' | 'unwritten' | 'silence',
): boolean {
  try {
    write();
    return true;
  } catch (error) {
    const message = `${what} could not be written: ${(error as Error).message}`;
    if (onFailure !== 'silence') events.emit('notice', `Warning: ${message}`);
    if (onFailure === 'unwritten') events.emit('unwritten', message);
    return false;
  }
}

/** Keeps files up to date with what is held in memory: now and then, and when the run is over. */
export function keepFresh(setup: Setup, what: string, write: () => void): void {
  let due = performance.now() + LEAST_PAUSE;
  let isWell = true;
  const refresh = (): void => {
    const began = performance.now();
    if (began < due) return;
    isWell = attempt(setup, what, write, isWell ? 'notice' : 'silence');
    const now = performance.now();
    due = now + Math.max(LEAST_PAUSE, (now - began) / GREATEST_SHARE);
  };
  const close = (): void => void attempt(setup, what, write, 'unwritten');
  setup.events.on('progress', refresh).on('finished', close).on('failed', close);
}

/** Calls `take` for the first state, at each multiple of `every`, and for the last state. */
export function onSchedule(
  { events }: Setup,
  every: number | undefined,
  take: (evolution: Evolution) => void,
): void {
  const isDue = (evolution: Evolution): boolean => evolution.steps === 0 || evolution.isDue(every);
  const takeIfDue = (evolution: Evolution): void => {
    if (isDue(evolution)) take(evolution);
  };
  // A resumed run takes its first state again, as it may have been killed before doing so.
  events.on('start', takeIfDue).on('step', takeIfDue);
  events.on('end', (evolution) => {
    if (evolution.isOver && !isDue(evolution)) take(evolution);
  });
}
