/** The table of published against computed values. Each example's rows are replaced on their own. */
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { dirname } from 'node:path';
import { toleranceOf } from './run-file/expectations.js';
import type { RunFile } from './run-file/run-file.js';
import type { Summary } from './summary.js';
import { formatDuration, formatValue } from './terminal/format.js';
import { plainMarkdown } from './terminal/markdown.js';

/** The table lies between these, and the rest of the page is left as it is. */
const [START, END] = ['<!-- prettier-ignore-start -->', '<!-- prettier-ignore-end -->'];
const COLUMNS = [
  'Example',
  'Result',
  'Published',
  'Computed',
  'Tolerance',
  'Met',
  'Source',
  'Cost',
  'Machine',
  'Command',
];
const NEW_PAGE = `# Validation

Each row compares a result of an example with a published or exact value. \`lapse verify --full\`
writes the table, and \`lapse verify --full NAME\` renews the rows of one example.
`;

export interface Verified {
  readonly file: RunFile;
  /** What to give to `lapse run`. */
  readonly argument: string;
  readonly summary: Summary;
}

const code = (text: string): string => `\`${text.replace(/[`|\s]/g, ' ')}\``;
const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;

function rowsOf({ file, argument, summary }: Verified): string[] {
  const { seconds, processor_seconds = seconds, backend, threads } = summary.performance;
  const cost = `${formatDuration(processor_seconds)} CPU`;
  const engine = backend && `${backend}, ${threads} thread${threads === 1 ? '' : 's'}`;
  const machine = [cpus()[0]?.model.replace(/\((R|TM)\)| Processor| CPU/g, ''), engine];
  return Object.entries(file.expectations).map(([name, expected]) => {
    const found = summary.expectations.find((each) => each.name === name);
    const published = JSON.stringify(expected.value)?.replaceAll(',', ', ');
    return line([
      code(file.name),
      code(name),
      plainMarkdown(expected.absent ? 'none' : (published ?? '')),
      plainMarkdown(found ? formatValue(found.computed) : `${summary.status}: ${summary.reason}`),
      toleranceOf(expected),
      found?.met ? 'yes' : '**no**',
      plainMarkdown(expected.source ?? ''),
      cost,
      plainMarkdown(machine.filter(Boolean).join('; ')),
      code(`lapse run ${argument}`),
    ]);
  });
}

const exampleOf = (row: string): string => /^\| `([^`]*)`/.exec(row)?.[1] ?? '';

/** Puts one example's rows in the page at `path`. Other rows stay, if `keeps` their example. */
export function recordValidation(
  path: string,
  verified: Verified,
  keeps: (example: string) => boolean,
): void {
  const page = existsSync(path) ? readFileSync(path, 'utf8') : NEW_PAGE;
  const [from, to] = [page.indexOf(START), page.indexOf(END)];
  const [before, table, after] =
    from >= 0 && to > from
      ? [page.slice(0, from), page.slice(from, to), page.slice(to + END.length)]
      : [`${page}\n`, '', '\n'];
  const fresh = rowsOf(verified);
  const replaced = exampleOf(line([code(verified.file.name)]));
  const others = table.split(/\r?\n/).filter((row) => {
    const example = exampleOf(row);
    return example && example !== replaced && keeps(example);
  });
  const rows = [...others, ...fresh].sort((a, b) => exampleOf(a).localeCompare(exampleOf(b), 'en'));
  const lines = [START, line(COLUMNS), line(COLUMNS.map(() => '---')), ...rows, END];
  const draft = `${path}.${process.pid}.tmp`;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(draft, before + lines.join('\n') + after);
  renameSync(draft, path);
}
