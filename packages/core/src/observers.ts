/** What analyses, outputs and tasks provide. */
import { isRunError } from './errors.js';
import type { Outcome, Results, Value } from './results.js';
import type { Events } from './run/events.js';
import type { Evolution } from './run/evolution.js';

export interface Observer {
  /** Each value joins a time series, and the last of each becomes a result of the run. */
  measure?(): Results;
  /** Further results, such as a fit to a series. It is given those of the run so far. */
  finish?(results: Readonly<Results>): Results;
  /** Whatever the observer remembers between measurements. */
  save?(): Value;
  restore?(state: Value): void;
}

/** For a fit at the end of a run, which must not cost the other results: its failure is only a warning. */
export function attemptFit<Fit>(events: Events, result: string, fit: () => Fit): Fit | undefined {
  try {
    return fit();
  } catch (error) {
    if (!isRunError(error)) throw error;
    events.emit('notice', `warning: ${result} is null: ${error.message}`);
    return undefined;
  }
}

export interface Analysis {
  /** The time between measurements; 0 is every step. The first and last state are always measured. */
  readonly every?: number;
  /** Called before anything is allocated, so this is the place to refuse what cannot work. */
  attach(evolution: Evolution): Observer;
}

export interface Output {
  /** Subscribes to the events of the run. It is not called in a dry run. */
  attach(): void | Promise<void>;
}

export interface Task {
  /** Whether it shares its work among `Host.team`; if not, it is refused on several processes. */
  readonly distributed?: boolean;
  /** Refuses what cannot work, without computing; returns lines that say what would be done. */
  check?(): readonly string[];
  run(): Promise<Outcome>;
}
