/** What the file layouts share. */
import { InputError, type Evolution, type Setup } from '@lapse/core';
import { attempt } from '@lapse/output/internal';
import type { Signal } from '../modes.js';

/** The labels of the run's analyses of one kind, in the order of the run file. */
export const labelsOf = ({ problem }: Setup, kind: string): string[] =>
  Object.entries(problem.analysis ?? {})
    .filter(([, { component }]) => component.name === kind)
    .map(([label]) => label);

export function requireRecords(setup: Setup): void {
  if (labelsOf(setup, 'waves').length + labelsOf(setup, 'horizon').length === 0)
    throw new InputError('there is nothing to write without a "waves" or a "horizon" analysis');
}

/** Writes when the evolution is over, stopped or failed. */
export function atTheEnd(setup: Setup, what: string, write: (evolution: Evolution) => void): void {
  let evolution: Evolution | undefined;
  const close = (): void => {
    if (evolution) attempt(setup, what, () => write(evolution as Evolution), 'unwritten');
  };
  setup.events.on('start', (started) => (evolution = started));
  setup.events.on('finished', close).on('failed', close);
}

/** For each time at which a horizon was found: the time, then the entries of the named results. */
export function horizonRows(
  { series }: Evolution,
  label: string,
  names: readonly string[],
): number[][] {
  const columns = names.map((name) => series.get(`${label}_${name}`)?.values ?? []);
  return (series.get(`${label}_area`)?.times ?? [])
    .map((time, at) => [time, ...columns.flatMap((values) => values[at])])
    .filter((row): row is number[] => !row.includes(null));
}

export const signalRows = (times: Float64Array, { real, imaginary }: Signal): number[][] =>
  Array.from(times, (time, at) => [time, real[at], imaginary[at]]);
