/** Running a problem on this machine. */
import { InputError, prepare, Setup, type Host, type Outcome, type Problem } from '@lapse/core';
import type { Engine } from '@lapse/kernels';
import { createEngine, type EngineOptions } from '@lapse/kernels/node';

export interface RunOptions extends EngineOptions, Omit<Host, 'engine'> {
  /** The folder into which outputs write. */
  readonly directory?: string;
}

/** Lends `work` the parts of a problem, and stops the engine's threads afterwards. */
export async function withSetup<Result>(
  problem: Problem,
  options: RunOptions,
  work: (setup: Setup) => Result | Promise<Result>,
): Promise<Result> {
  let engine: Engine | undefined;
  const start = (): Engine => {
    try {
      return (engine ??= createEngine(options));
    } catch (error) {
      throw new InputError(
        `the ${options.backend ?? 'auto'} back end cannot start: ${(error as Error).message}`,
      );
    }
  };
  const { directory, signal, resume, vary, team, workers } = options;
  const setup = new Setup(problem, { signal, resume, vary, team, workers, engine: start });
  setup.directory = directory;
  setup.events.on('notice', options.notify ?? console.error);
  try {
    return await work(setup);
  } finally {
    await engine?.close();
  }
}

/** Carries out a problem's task. */
export const run = (problem: Problem, options: RunOptions = {}): Promise<Outcome> =>
  withSetup(problem, options, (setup) => prepare(setup).run());
