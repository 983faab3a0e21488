import type { Outcome } from '@lapse/core';
import { prepare } from '@lapse/core';
import { withRunFile } from './execute.js';
import { RunFile } from './run-file/run-file.js';
import type { Settings } from './run-file/settings.js';
import type { RunOptions } from './run.js';

export { run, withSetup, type RunOptions } from './run.js';
export { runAndSample, type Sampled, type SampledPatch } from './sample.js';

/** Runs an example or a run file, with settings as for `--set`: `{ 'params.mass': 2 }`. */
export async function runFile(
  nameOrPath: string,
  settings: Settings = {},
  options: RunOptions = {},
): Promise<Outcome> {
  return withRunFile(await RunFile.load(nameOrPath, settings), options, (setup) =>
    prepare(setup).run(),
  );
}
