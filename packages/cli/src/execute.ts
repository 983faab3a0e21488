import { isRunError, prepare, type Setup } from '@lapse/core';
import { compare } from './run-file/expectations.js';
import type { RunFile } from './run-file/run-file.js';
import { withSetup, type RunOptions } from './run.js';
import { summarise, type Summary } from './summary.js';

/** Like `withSetup`, for a run file: tasks can vary it, and bad input is traced to its lines. */
export async function withRunFile<Result>(
  file: RunFile,
  options: RunOptions,
  work: (setup: Setup) => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await withSetup(
      file.problem,
      { ...options, vary: (settings) => file.vary(settings).problem },
      work,
    );
  } catch (error) {
    throw file.explain(error);
  }
}

/** Runs a run file and compares its results. A run that fails still has a summary. */
export function execute(
  file: RunFile,
  options: RunOptions,
  onceChecked?: (setup: Setup, plan: readonly string[]) => void,
): Promise<Summary> {
  const began = performance.now();
  const seconds = (): number => (performance.now() - began) / 1000;
  return withRunFile(file, options, async (setup) => {
    const prepared = prepare(setup);
    onceChecked?.(setup, prepared.plan);
    try {
      const outcome = await prepared.run();
      const expected = outcome.status === 'completed' ? file.expectations : {};
      return summarise(outcome, seconds(), compare(expected, outcome.results));
    } catch (error) {
      if (!isRunError(error)) throw error;
      return summarise({ status: 'failed', reason: error.message, results: {} }, seconds());
    }
  });
}
