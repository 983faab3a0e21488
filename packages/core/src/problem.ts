/** A whole problem: what a run file states, or a program composes. */
import { z } from 'zod';
import type { Choice } from './plugin.js';

export const timeOptions = z.object({
  start: z.number().default(0).describe('the time of the initial data'),
  until: z.number().optional().describe('the time at which the evolution ends'),
  courant: z
    .number()
    .positive()
    .optional()
    .describe('time step over grid spacing; by default 0.25'),
  step: z.number().positive().optional().describe('the time step itself, in place of courant'),
});

export type Params = Readonly<Record<string, number | string | boolean | readonly number[]>>;

export interface Problem {
  readonly description?: string;
  /** Values that formulas in options may use by name. */
  readonly params?: Params;
  /** By default, `evolve`. */
  readonly task?: Choice<'task'>;
  readonly grid?: Choice<'grid'>;
  readonly formulation?: Choice<'formulation'>;
  readonly gauge?: { readonly lapse?: Choice<'lapse'>; readonly shift?: Choice<'shift'> };
  readonly matter?: readonly Choice<'matter'>[];
  readonly initialData?: Choice<'initial_data'>;
  /** Formulas for evolved components, such as `phi` or `E^x`, on top of the initial data. */
  readonly initialFields?: Readonly<Record<string, number | string>>;
  readonly boundary?: Choice<'boundary'>;
  /** Conditions for single faces, by the names that the grid gives them. */
  readonly faces?: Readonly<Record<string, Choice<'boundary'>>>;
  /** For all balance laws; by default, each has the one that its equations suggest. */
  readonly reconstruction?: Choice<'reconstruction'>;
  /** By default, `rk4`. */
  readonly integrator?: Choice<'integrator'>;
  readonly time?: z.input<typeof timeOptions>;
  readonly analysis?: Readonly<Record<string, Choice<'analysis'>>>;
  readonly output?: Readonly<Record<string, Choice<'output'>>>;
}
