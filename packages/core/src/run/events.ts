import { EventEmitter } from 'eventemitter3';
import type { Figure } from '../figure.js';
import type { Outcome, Results } from '../results.js';
import type { Evolution } from './evolution.js';

export interface RunEvents {
  /** The state is set, from initial data or from a saved state, and has been measured. */
  start: [evolution: Evolution];
  /** A step is done, and so are the measurements due at its end. */
  step: [evolution: Evolution];
  measured: [label: string, time: number, values: Results];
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
}

export type Events = EventEmitter<RunEvents>;
export const createEvents = (): Events => new EventEmitter<RunEvents>();
