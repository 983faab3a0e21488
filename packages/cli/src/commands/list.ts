import { Command } from 'commander';
import { exampleNames, findRunFile } from '../examples.js';
import { readToml } from '../run-file/read.js';
import { standardRegistry } from '../standard-plugins.js';
import { toJson } from '../summary.js';
import { formatTable } from '../terminal/format.js';

function listAction({ json }: { json?: boolean }): void {
  const groups: Record<string, { name: string; description: string }[]> = {};
  for (const { kind, name, description } of standardRegistry().list())
    (groups[kind] ??= []).push({ name, description });
  groups.example = exampleNames().map((name) => {
    const { description = '', long } = readToml(findRunFile(name)).table;
    return { name, description: `${description}${long ? ' (long)' : ''}` };
  });
  const blocks = Object.entries(groups).map(
    ([kind, members]) =>
      `${kind}\n${formatTable(members.map(({ name, description }) => [name, description]))}\n`,
  );
  process.stdout.write(json ? toJson(groups) : blocks.join('\n'));
}

export const listCommand = (): Command =>
  new Command('list')
    .description('list the components and the examples')
    .option('--json', 'print JSON')
    .action(listAction);
