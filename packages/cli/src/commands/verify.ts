import { join, relative } from 'node:path';
import { Command } from 'commander';
import { exampleNames } from '../examples.js';
import { execute } from '../execute.js';
import { CHECKOUT } from '../installation.js';
import { RunFile } from '../run-file/run-file.js';
import { isSuccess, toJson, type Summary } from '../summary.js';
import { formatDuration, formatTable, formatValue } from '../terminal/format.js';
import { Progress } from '../terminal/progress.js';
import { recordValidation } from '../validation.js';
import { backendFlag, jsonFlag, threadsFlag, type MachineFlags } from './flags.js';

function rowsOf(name: string, { status, reason, expectations, performance }: Summary): string[][] {
  const cost = formatDuration(performance.seconds);
  if (status !== 'completed') return [[name, '', '', '', status.toUpperCase(), reason ?? '']];
  if (expectations.length === 0) return [[name, '', '', 'nothing', 'ran', cost]];
  return expectations.map((each) => [
    name,
    each.name,
    formatValue(each.computed),
    each.expected,
    each.met ? 'ok' : 'MISSED',
    cost,
  ]);
}

interface VerifyFlags extends MachineFlags {
  readonly full?: boolean;
  readonly table?: string;
}

async function verifyAction(names: string[], flags: VerifyFlags): Promise<void> {
  const { full, json, threads, backend } = flags;
  const examples = exampleNames();
  const files = new Map<string, RunFile>();
  for (const name of names.length > 0 ? names : examples) {
    const file = await RunFile.load(name);
    if (full || names.length > 0 || !file.layout.long) files.set(name, file);
  }
  const page = flags.table ?? (full && join(CHECKOUT ?? '.', 'docs', 'validation.md'));
  // The manual's own table is about the examples alone.
  const belongs = (name: string): boolean => Boolean(flags.table) || examples.includes(name);
  const summaries: Record<string, Summary> = {};
  for (const [argument, file] of files) {
    const progress = new Progress();
    progress.note(`Running ${file.name}`);
    const summary = await execute(file, { threads, backend, notify: progress.note }, ({ events }) =>
      events.on('progress', progress.update),
    ).finally(() => progress.clear());
    summaries[Object.hasOwn(summaries, file.name) ? argument : file.name] = summary;
    if (!page || !belongs(argument)) continue;
    // After each example, so that hours of work survive an interruption.
    recordValidation(page, { file, argument, summary }, belongs);
    progress.note(`  Its rows are in ${relative('.', page)}`);
  }
  const rows = Object.entries(summaries).flatMap(([name, summary]) => rowsOf(name, summary));
  const table = formatTable(
    [['example', 'result', 'computed', 'expected', '', 'time'], ...rows],
    '',
  );
  process.stdout.write(json ? toJson(summaries) : `${table}\n`);
  process.exitCode = Object.values(summaries).every(isSuccess) ? 0 : 1;
}

export const verifyCommand = (): Command =>
  new Command('verify')
    .description('run examples, and compare their results with the expected ones')
    .argument('[names...]', 'examples or run files (default: all examples but the long ones)')
    .option('--full', 'include the long examples, and update docs/validation.md')
    .option('--table <file>', 'update the table in this Markdown file instead')
    .addOption(threadsFlag())
    .addOption(backendFlag())
    .addOption(jsonFlag())
    .action(verifyAction);
