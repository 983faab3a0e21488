import { availableParallelism } from 'node:os';
import { isInputError, isRunError, prepare, type Problem, type Setup } from '@lapse/core';
import { compare } from './run-file/expectations.js';
import type { RunFile } from './run-file/run-file.js';
import { withSetup, type RunOptions } from './run.js';
import { startClock, summarise, type Summary } from './summary.js';
import { WorkerPool } from './workers/pool.js';

interface FileOptions extends RunOptions {
  /** Changes the problem itself, but not its variants. */
  adapt?(problem: Problem): Problem;
}

/** Like `withSetup`, for a run file: tasks can vary it, and bad input is traced to its lines. */
export async function withRunFile<Result>(
  file: RunFile,
  options: FileOptions,
  work: (setup: Setup) => Result | Promise<Result>,
): Promise<Result> {
  const { threads = availableParallelism(), backend, signal } = options;
  let hosted: Setup | undefined;
  const pool = new WorkerPool(
    threads,
    // The back end in use, so that the workers do not each explain a fallback again.
    () => ({
      file: file.portable(),
      backend: (hosted?.engine.backend as typeof backend) ?? backend,
    }),
    (message) => hosted?.events.emit('notice', message),
    signal,
  );
  try {
    return await withSetup(
      options.adapt?.(file.problem) ?? file.problem,
      { workers: pool, ...options, vary: (settings) => file.vary(settings).problem },
      (setup) => work((hosted = setup)),
    );
  } catch (error) {
    throw file.explain(error);
  } finally {
    pool.close();
  }
}

/** Runs a run file and compares its results. A run that fails still has a summary. */
export function execute(
  file: RunFile,
  options: FileOptions,
  onceChecked?: (setup: Setup, plan: readonly string[]) => unknown,
): Promise<Summary> {
  const times = startClock();
  return withRunFile(file, options, async (setup) => {
    const prepared = prepare(setup);
    await onceChecked?.(setup, prepared.plan);
    let loss: string | undefined;
    setup.events.on('unwritten', (message) => (loss ??= message));
    let summary: Summary;
    try {
      const outcome = await prepared.run();
      const expected = outcome.status === 'completed' ? file.expectations : {};
      summary = summarise(outcome, times(), compare(expected, outcome.results));
      if (loss) summary = { ...summary, status: 'failed', reason: loss };
    } catch (error) {
      summary = summarise({ ...endedBy(error, options.signal), results: {} }, times());
    }
    setup.events.emit('judged', summary);
    return summary;
  });
}

function endedBy(error: unknown, signal?: AbortSignal): Pick<Summary, 'status' | 'reason'> {
  if (isRunError(error)) return { status: 'failed', reason: error.message };
  // Ctrl-C also reaches the C compiler, whose failure is then no news.
  if (signal?.aborted && !isInputError(error))
    return { status: 'stopped', reason: String(signal.reason) };
  throw error;
}
