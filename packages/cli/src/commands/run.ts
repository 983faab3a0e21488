import { InputError, prepare } from '@lapse/core';
import { Command } from 'commander';
import { withRunFile } from '../execute.js';
import { RunFile } from '../run-file/run-file.js';
import type { Settings } from '../run-file/settings.js';
import { makeRunFolder, type RunFolder } from '../run-folder.js';
import { conduct, headingOf, wallTimeFlag, type RunFlags } from '../session/conduct.js';
import { leader } from '../session/team.js';
import { SUMMARY_VERSION, toJson } from '../summary.js';
import { backendFlag, jsonFlag, setFlag, threadsFlag } from './flags.js';

interface NewRunFlags extends RunFlags {
  readonly set?: Settings;
  readonly out?: string;
  readonly overwrite?: boolean;
  readonly dryRun?: boolean;
}

async function runAction(nameOrPath: string, flags: NewRunFlags): Promise<void> {
  const { set, out, overwrite, dryRun, json, threads, backend } = flags;
  if (overwrite && out === undefined) throw new InputError('--overwrite needs --out');
  const file = await RunFile.load(nameOrPath, set);
  if (dryRun) {
    const plan = await withRunFile(
      file,
      { threads, backend, team: leader?.team },
      (setup) => prepare(setup).plan,
    );
    const checked = { format_version: SUMMARY_VERSION, status: 'dry-run', results: {}, plan };
    process.stdout.write(json ? toJson(checked) : `${headingOf(file, plan)}\n`);
    return;
  }
  let folder: RunFolder | undefined;
  try {
    await conduct(file, flags, async () => {
      folder = await makeRunFolder(file.name, out, overwrite);
      return folder.path;
    });
  } finally {
    folder?.release();
  }
}

export const runCommand = (): Command =>
  new Command('run')
    .description('run an example or a run file')
    .argument('<name|file>', 'the name of an example, or the path of a run file')
    .addOption(setFlag())
    .option('--out <folder>', 'an empty folder for the results (default: a new one under runs)')
    .option('--overwrite', 'delete everything in the --out folder, if it holds an earlier run')
    .addOption(threadsFlag())
    .addOption(backendFlag())
    .addOption(wallTimeFlag())
    .addOption(jsonFlag())
    .option('--dry-run', 'check everything, and compute nothing')
    .action(runAction);
