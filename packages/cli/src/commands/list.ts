import { Command } from 'commander';
import { exampleNames, findRunFile } from '../examples.js';
import { loadPlugins } from '../plugins/load.js';
import { readToml } from '../run-file/read.js';
import { RunFile } from '../run-file/run-file.js';
import { toJson } from '../summary.js';
import { formatTable } from '../terminal/format.js';
import { pluginFlag, type PluginFlags } from './flags.js';

interface Entry {
  readonly name: string;
  readonly description: string;
  readonly plugin?: string;
}

async function listAction(
  file: string | undefined,
  { json, plugin = [] }: PluginFlags & { json?: boolean },
): Promise<void> {
  const fromFile = file ? (await RunFile.load(file)).plugins.map(({ path }) => path) : [];
  const { registry, outside } = await loadPlugins([...fromFile, ...plugin]);
  const groups: Record<string, Entry[]> = {};
  for (const each of registry.list()) {
    const { kind, name, description } = each;
    (groups[kind] ??= []).push({ name, description, plugin: registry.pluginOf(each).name });
  }
  groups.example = exampleNames().map((name) => {
    const { description = '', long } = readToml(findRunFile(name)).table;
    return { name, description: `${description}${long ? ' (long)' : ''}` };
  });
  const rowOf = ({ name, description, plugin: owner }: Entry): string[] => [
    name,
    outside.some((each) => each.name === owner) ? `${description} (from ${owner})` : description,
  ];
  const blocks = Object.entries(groups).map(
    ([kind, members]) => `${kind}\n${formatTable(members.map(rowOf))}\n`,
  );
  process.stdout.write(json ? toJson(groups) : blocks.join('\n'));
}

export const listCommand = (): Command =>
  new Command('list')
    .description('list the components and the examples')
    .argument('[file]', 'a run file, whose plugins are listed too')
    .addOption(pluginFlag())
    .option('--json', 'print JSON')
    .action(listAction);
