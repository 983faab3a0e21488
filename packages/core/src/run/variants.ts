/** What tasks share that run their problem many times, each time with other settings. */
import type { Engine } from '@lapse/kernels';
import { z } from 'zod';
import { InputError, isInputError } from '../errors.js';
import type { Problem } from '../problem.js';
import type { Outcome } from '../results.js';
import { Setup, type Host } from './setup.js';
import { prepare } from './tasks.js';

/** The option by which such a task chooses what each of its runs does. */
export const innerTask = z
  .record(z.string(), z.unknown())
  .optional()
  .describe('the task of each run, as in { use = "spectrum" }; by default evolve');

export interface Variant {
  /** Values by dotted key, as for `--set`: `{ 'params.amplitude': 0.1 }`. */
  readonly settings: Readonly<Record<string, unknown>>;
  /** The value of the option `innerTask`. */
  readonly task?: z.output<typeof innerTask>;
}

/** A variant has no outputs: they belong to the run as a whole. */
function setupFor({ host }: Setup, { settings, task }: Variant, engine: () => Engine): Setup {
  if (!host.vary) {
    throw new InputError('this task changes settings, so it needs a run file or the option "vary"');
  }
  const outer = host.vary.bind(host);
  // The variant's own task may run variants in turn.
  const vary = (more: Variant['settings']): Problem => outer({ ...settings, ...more });
  const { workers: pool } = host;
  const workers: Host['workers'] = pool && {
    count: pool.count,
    attempt: (inner, progress) =>
      pool.attempt({ ...inner, settings: { ...settings, ...inner.settings } }, progress),
  };
  const problem = vary({ task });
  return new Setup(
    { ...problem, task: task && problem.task, output: {} },
    { ...host, engine, vary, workers, resume: undefined, team: undefined },
  );
}

/** The same threads and compiled code, but closing frees only what was made through it. */
function borrow(engine: Engine): Engine {
  const held = new Set<() => void>();
  const hold = <Part extends { free(): void }>(part: Part): Part => {
    const free = part.free.bind(part);
    held.add(free);
    return Object.assign(part, { free: () => void (held.delete(free) && free()) });
  };
  return {
    ...engine,
    allocate: (length) => hold(engine.allocate(length)),
    routine: (kernel, scalars) => hold(engine.routine(kernel, scalars)),
    batch: (jobs) => hold(engine.batch(jobs)),
    async close() {
      held.forEach((free) => free());
      held.clear();
    },
  };
}

/** Refuses a variant that cannot work, without computing; returns what it would do. */
export function checkVariant(setup: Setup, variant: Variant): readonly string[] {
  return inspectVariant(setup, variant).plan;
}

/** Like `checkVariant`. `points` are those of its grid, or 0 if it evolves nothing on one. */
export function inspectVariant(
  setup: Setup,
  variant: Variant,
): { plan: readonly string[]; points(): number } {
  const inner = setupFor(setup, variant, () => setup.engine);
  return {
    plan: prepare(inner).plan,
    points() {
      try {
        return inner.domain.points;
      } catch (error) {
        if (isInputError(error)) return 0;
        throw error;
      }
    },
  };
}

/**
 * Runs a variant on the engine of `setup`, and frees its memory afterwards. Its notices are passed
 * on; `listen` may subscribe to its other events before it starts.
 */
export async function runVariant(
  setup: Setup,
  variant: Variant,
  listen?: (inner: Setup) => void,
): Promise<Outcome> {
  let engine: Engine | undefined;
  const inner = setupFor(setup, variant, () => (engine = borrow(setup.engine)));
  inner.events.on('notice', (message) => setup.events.emit('notice', message));
  listen?.(inner);
  try {
    return await prepare(inner).run();
  } finally {
    await engine?.close();
    // Short runs never yield by themselves, and signals are only seen between turns.
    await new Promise((resume) => setTimeout(resume));
  }
}
