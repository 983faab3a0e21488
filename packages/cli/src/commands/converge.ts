import { Option, type Command } from 'commander';
import { parseSetting, type Settings } from '../run-file/settings.js';
import { runCommand } from './run.js';

interface ConvergeFlags {
  readonly set?: Settings;
  readonly key?: string;
  readonly ratio?: unknown;
  readonly values?: unknown;
}

/** The file's own task becomes that of each run, and so do the settings that name it. */
function settingsFor({ set = {}, key, ratio, values }: ConvergeFlags): Settings {
  const own = Object.entries({ use: 'converge', key, ratio, values }).filter(
    ([, value]) => value !== undefined,
  );
  return Object.fromEntries([
    ...Object.entries(set).map(([name, value]) => [name.replace(/^task\b/, 'task.task'), value]),
    ...own.map(([name, value]) => [`task.${name}`, value]),
  ]);
}

const valueOf = (text: string): unknown => parseSetting(`value=${text}`)[1];

/** A run whose task is `converge`, so it has the same flags, folder and report as any other. */
export const convergeCommand = (): Command =>
  runCommand()
    .name('converge')
    .description('run at three resolutions; give each result its order, limit and uncertainty')
    .option('--key <key>', 'the setting for the resolution (default: points or spacing)')
    .addOption(
      new Option(
        '--ratio <number>',
        'of neighbouring resolutions (default: 1.5 for points, 2 for a spacing)',
      ).argParser(valueOf),
    )
    .addOption(
      new Option(
        '--values <a,b,c>',
        'three values for the key (default: its own and two coarser ones)',
      ).argParser((text) => valueOf(`[${text}]`)),
    )
    .hook(
      'preAction',
      (command) => void command.setOptionValue('set', settingsFor(command.opts())),
    );
