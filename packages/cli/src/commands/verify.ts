import { Command } from 'commander';
import { exampleNames } from '../examples.js';
import { execute } from '../execute.js';
import { RunFile } from '../run-file/run-file.js';
import { isSuccess, toJson, type Summary } from '../summary.js';
import { formatDuration, formatTable, formatValue } from '../terminal/format.js';
import { Progress } from '../terminal/progress.js';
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

async function verifyAction(
  names: string[],
  { full, json, threads, backend }: MachineFlags & { full?: boolean },
): Promise<void> {
  const files = await Promise.all(
    (names.length > 0 ? names : exampleNames()).map((name) => RunFile.load(name)),
  );
  const summaries: Record<string, Summary> = {};
  for (const file of files.filter(({ layout }) => full || names.length > 0 || !layout.long)) {
    const progress = new Progress();
    progress.note(`Running ${file.name}`);
    summaries[file.name] = await execute(
      file,
      { threads, backend, notify: progress.note },
      ({ events }) => events.on('progress', progress.update),
    ).finally(() => progress.clear());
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
    .option('--full', 'include the long examples')
    .addOption(threadsFlag())
    .addOption(backendFlag())
    .addOption(jsonFlag())
    .action(verifyAction);
