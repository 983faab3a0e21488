/** A run in a folder, from its first line on the terminal to its last: what `run` and `resume` share. */
import { existsSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import {
  InputError,
  type Choice,
  type EvolutionState,
  type Problem,
  type Setup,
} from '@lapse/core';
import { checkpoint, series } from '@lapse/output';
import { replaceText } from '@lapse/output/internal';
import { report } from '@lapse/report';
import { InvalidArgumentError, Option } from 'commander';
import type { MachineFlags } from '../commands/flags.js';
import { execute } from '../execute.js';
import type { RunFile } from '../run-file/run-file.js';
import { REPORT, RUN_FILE, SUMMARY } from '../run-folder.js';
import { isSuccess, toJson, type Summary } from '../summary.js';
import { formatSummary } from '../terminal/format.js';
import { Progress } from '../terminal/progress.js';
import { recordRun } from './record.js';
import { Stopper } from './stopping.js';
import { leader } from './team.js';

export interface RunFlags extends MachineFlags {
  /** In seconds. */
  readonly wallTime?: number;
}

const SECONDS = { s: 1, m: 60, h: 3600, d: 86_400 };

function parseDuration(text: string): number {
  const [, count, unit] = /^(\d+(?:\.\d+)?)([smhd])$/.exec(text) ?? [];
  const [, hours, minutes, rest] = (/^(\d+):([0-5]\d):([0-5]\d)$/.exec(text) ?? []).map(Number);
  const seconds = unit
    ? Number(count) * SECONDS[unit as keyof typeof SECONDS]
    : 3600 * hours + 60 * minutes + rest;
  if (seconds > 0) return seconds;
  throw new InvalidArgumentError('Expected a duration such as 90s, 30m, 12h, 2d or 01:30:00.');
}

export const wallTimeFlag = (): Option =>
  new Option(
    '--wall-time <duration>',
    'stop with a checkpoint before this much time has passed, such as 30m or 12h',
  ).argParser(parseDuration);

export const headingOf = (file: RunFile, plan: readonly string[]): string =>
  [file.problem.description ?? file.name, ...plan.map((line) => `  ${line}`)].join('\n');

/** Adds the outputs that every run has, unless the run file has its own choice of them. */
function withStandardOutputs(problem: Problem): Problem {
  const chosen = Object.values(problem.output ?? {}).map(({ component }) => component.name);
  const added = [series(), checkpoint(), report()]
    .filter(({ component }) => !chosen.includes(component.name))
    .map((choice): [string, Choice<'output'>] => [`standard ${choice.component.name}`, choice]);
  return { ...problem, output: { ...problem.output, ...Object.fromEntries(added) } };
}

const evolves = ({ problem }: Setup): boolean =>
  (problem.task?.component.name ?? 'evolve') === 'evolve';

function announce(summary: Summary, directory: string, json = false): void {
  if (json) process.stdout.write(toJson(summary));
  const canResume = summary.status !== 'completed' && existsSync(join(directory, 'checkpoints'));
  const quoted = /^[\w./-]+$/.test(directory)
    ? directory
    : `'${directory.replaceAll("'", "'\\''")}'`;
  const lines = [
    formatSummary(summary),
    canResume && summary.status === 'stopped' && `Continue with: lapse resume ${quoted}`,
    `Files are in ${directory}`,
    existsSync(join(directory, REPORT)) && `Report: ${join(directory, REPORT)}`,
  ];
  (json || summary.status === 'failed' ? console.error : console.log)(
    lines.filter(Boolean).join('\n'),
  );
  process.exitCode = isSuccess(summary) ? 0 : 1;
}

/** `openFolder` is called only once the input is known to be good: until then, nothing is written. */
export async function conduct(
  file: RunFile,
  { json, threads, backend, wallTime }: RunFlags,
  openFolder: (setup: Setup) => string | Promise<string>,
  resume?: EvolutionState,
): Promise<void> {
  const progress = new Progress();
  const stopper = new Stopper(progress.note);
  const { signal } = stopper;
  let directory = '';
  try {
    let summary = await execute(
      file,
      {
        threads: threads ?? leader?.threads,
        team: leader?.team,
        backend,
        signal,
        resume,
        notify: progress.note,
        adapt: withStandardOutputs,
      },
      async (setup, plan) => {
        // A back end that cannot start is bad input too.
        void setup.engine;
        directory = setup.directory = await openFolder(setup);
        recordRun(directory, file, setup);
        rmSync(join(directory, SUMMARY), { force: true });
        stopper.watchSignals(setup, evolves(setup) && Boolean(resume ?? !setup.initialData.solve));
        if (wallTime) stopper.watchClock(setup, wallTime);
        const path = resolve(directory, RUN_FILE);
        const fault = leader?.brief(setup, {
          path,
          threads,
          backend: setup.engine.backend as RunFlags['backend'],
          wallTime,
          resume,
        });
        if (fault) throw new InputError(fault);

        progress.note(headingOf(file, plan));
        setup.events.on('progress', progress.update);
      },
    ).finally(() => progress.clear());
    try {
      replaceText(join(directory, SUMMARY), toJson(summary));
    } catch (error) {
      const reason =
        summary.reason ?? `${SUMMARY} could not be written: ${(error as Error).message}`;
      summary = { ...summary, status: 'failed', reason };
    }
    announce(summary, directory, json);
  } finally {
    stopper.close();
  }
}
