import { existsSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '@lapse/core';
import { checkpointToResume, compareSettings, type FoundCheckpoint } from '@lapse/output/internal';
import { Command } from 'commander';
import { RunFile } from '../run-file/run-file.js';
import type { Settings } from '../run-file/settings.js';
import { reopenRunFolder, RUN_FILE, SUMMARY } from '../run-folder.js';
import { conduct, wallTimeFlag, type RunFlags } from '../session/conduct.js';
import { backendFlag, jsonFlag, setFlag, threadsFlag } from './flags.js';

interface ResumeFlags extends RunFlags {
  readonly set?: Settings;
}

const brief = (time: number): number => Number(time.toPrecision(10));

function isCompleted(directory: string): boolean {
  const path = join(directory, SUMMARY);
  return existsSync(path) && /"status": "completed"/.test(readFileSync(path, 'utf8'));
}

/** Refuses what cannot follow from the checkpoint, and returns lines for the user. */
function checkContinuation(file: RunFile, found: FoundCheckpoint, directory: string): string[] {
  const { state, settings, path, damaged } = found;
  const changes = compareSettings(settings, file.problem);
  const until = brief(file.problem.time?.until ?? Infinity);
  const wasCompleted = isCompleted(directory);
  const isSet = Object.keys(file.settings).some((key) => /^(params\.|time\.until$)/.test(key));
  const reached = brief(state.time);
  if (until < reached || (isSet && until === reached)) {
    throw new InputError(
      `time.until is ${until}, but the run has already reached t = ${reached}; give a later time`,
      [['time', 'until']],
    );
  }
  const isDone =
    wasCompleted && damaged.length === 0 && file.problem.time?.until === settings['time.until'];
  return [
    ...damaged.map((each) => `Passing over ${each.path}, which is damaged: ${each.cause}.`),
    `Resuming from ${path}: step ${state.steps}, t = ${reached}.`,
    ...changes,
    ...(isDone
      ? [`This run is already complete; set a later time.until than ${until} to extend it.`]
      : []),
  ];
}

async function resumeIn(directory: string, flags: ResumeFlags): Promise<void> {
  const file = await RunFile.load(join(directory, RUN_FILE), flags.set);
  const found = await checkpointToResume(directory);
  if (!found) {
    if (isCompleted(directory))
      throw new InputError(
        `the run in ${directory} is complete, and has no checkpoint to go on from`,
      );
    return conduct(file, flags, () => {
      console.error('There is no checkpoint, so the run starts from the beginning.');
      return directory;
    });
  }
  let lines: string[];
  try {
    lines = checkContinuation(file, found, directory);
  } catch (error) {
    throw file.explain(error);
  }
  const backend = flags.backend === 'auto' && found.backend === 'wasm' ? 'wasm' : flags.backend;
  await conduct(
    file,
    { ...flags, backend },
    ({ engine }) => {
      if (engine.backend !== found.backend)
        lines.push(
          `The run began on the ${found.backend} back end; round-off differs on this one.`,
        );
      console.error(lines.join('\n'));
      for (const { path } of found.damaged) renameSync(path, `${path}.damaged`);
      return directory;
    },
    found.state,
  );
}

async function resumeAction(directory: string, flags: ResumeFlags): Promise<void> {
  const folder = await reopenRunFolder(directory);
  try {
    await resumeIn(folder.path, flags);
  } finally {
    folder.release();
  }
}

export const resumeCommand = (): Command =>
  new Command('resume')
    .description('continue a run from its newest whole checkpoint')
    .argument('<folder>', 'the folder of the run')
    .addOption(setFlag())
    .addOption(threadsFlag())
    .addOption(backendFlag())
    .addOption(wallTimeFlag())
    .addOption(jsonFlag())
    .action(resumeAction);
