import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { prepare } from '@lapse/core';
import { Command } from 'commander';
import { execute, withRunFile } from '../execute.js';
import { RunFile } from '../run-file/run-file.js';
import type { Settings } from '../run-file/settings.js';
import { makeRunFolder } from '../run-folder.js';
import { isSuccess, SUMMARY_VERSION, toJson } from '../summary.js';
import { formatSummary } from '../terminal/format.js';
import { Progress } from '../terminal/progress.js';
import { backendFlag, jsonFlag, setFlag, threadsFlag, type MachineFlags } from './flags.js';

interface RunFlags extends MachineFlags {
  readonly set?: Settings;
  readonly out?: string;
  readonly dryRun?: boolean;
}

async function runAction(
  nameOrPath: string,
  { set, out, dryRun, json, threads, backend }: RunFlags,
): Promise<void> {
  const file = await RunFile.load(nameOrPath, set);
  const headingOf = (plan: readonly string[]): string =>
    [file.problem.description ?? file.name, ...plan.map((line) => `  ${line}`)].join('\n');
  if (dryRun) {
    const plan = await withRunFile(file, { threads, backend }, (setup) => prepare(setup).plan);
    const checked = { format_version: SUMMARY_VERSION, status: 'dry-run', results: {}, plan };
    process.stdout.write(json ? toJson(checked) : `${headingOf(plan)}\n`);
    return;
  }
  const progress = new Progress();
  let directory = '';
  const summary = await execute(
    file,
    { threads, backend, notify: progress.note },
    (setup, plan) => {
      // Only now that the input is known to be good does anything reach the disk.
      directory = setup.directory = makeRunFolder(file.name, out);
      progress.note(headingOf(plan));
      setup.events.on('progress', progress.update);
    },
  ).finally(() => progress.clear());
  writeFileSync(join(directory, 'summary.json'), toJson(summary));
  if (json) process.stdout.write(toJson(summary));
  const report = `${formatSummary(summary)}\nFiles are in ${directory}`;
  (json || summary.status === 'failed' ? console.error : console.log)(report);
  process.exitCode = isSuccess(summary) ? 0 : 1;
}

export const runCommand = (): Command =>
  new Command('run')
    .description('run an example or a run file')
    .argument('<name|file>', 'the name of an example, or the path of a run file')
    .addOption(setFlag())
    .option('--out <folder>', 'an empty folder for the results (default: a new one under runs)')
    .addOption(threadsFlag())
    .addOption(backendFlag())
    .addOption(jsonFlag())
    .option('--dry-run', 'check everything, and compute nothing')
    .action(runAction);
