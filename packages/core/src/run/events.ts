import { EventEmitter } from 'eventemitter3';
import type { Figure } from '../figure.js';
import type { Outcome, Results, Verdict } from '../results.js';
import type { Evolution } from './evolution.js';

export interface RunEvents {
  /** The state is set, from initial data or from a saved state, and has been measured. */
  start: [evolution: Evolution];
  /** A step is done, and so are the measurements due at its end. */
  step: [evolution: Evolution];
  measured: [label: string, time: number, values: Results];
  /** The next step is shortened to reach the final time, so a longer run would differ from here. */
  landing: [evolution: Evolution];
  /** An evolution has ended in good order, at its final time or before. */
  end: [evolution: Evolution];
  /** How far any task has come, from 0 to 1. */
  progress: [fraction: number, detail: string];
  /** One line that the user should see. */
  notice: [message: string];
  /** A plot for the report, from any task or analysis, at any time before `finished`. */
  figure: [figure: Figure];
  finished: [outcome: Outcome];
  failed: [error: Error];
  /** An output has lost data for good, as on a full disk. The task goes on, but the run has failed. */
  unwritten: [message: string];
  /** Sent last, by a host that compares results with expectations. */
  judged: [verdict: Verdict];
}

export type Events = EventEmitter<RunEvents>;
export const createEvents = (): Events => new EventEmitter<RunEvents>();
