import { join } from 'node:path';
import { Command, Option } from 'commander';
import { PLUGIN_KINDS, writePlugin } from '../scaffold/plugin.js';
import { writeRunFile } from '../scaffold/run-file.js';

/** A path as it can be pasted into a shell. */
const quoted = (path: string): string =>
  /^[\w./-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;

const pluginCommand = (): Command =>
  new Command('plugin')
    .description('write a plugin package, with a test and a run file')
    .argument('<folder>', 'a new or empty folder; the plugin takes its name')
    .addOption(
      new Option('--kind <kind>', 'what the plugin adds').choices(PLUGIN_KINDS).default('gauge'),
    )
    .action((folder: string, { kind }: { kind: string }) => {
      const name = writePlugin(folder, kind);
      console.log(
        `Wrote the ${kind} plugin "${name}"; its code is ${join(folder, 'src/index.ts')}`,
      );
      console.log(`  Run it:   lapse run ${quoted(join(folder, 'run.toml'))}`);
      console.log(`  Test it:  cd ${quoted(folder)} && npm install && npm test`);
    });

const runCommand = (): Command =>
  new Command('run')
    .description('write a run file, and a schema with which editors complete it')
    .argument('[file]', 'its name', 'run.toml')
    .option('--from <example>', 'start from a copy of this example')
    .action((file: string, { from }: { from?: string }) => {
      const path = writeRunFile(file, from);
      console.log(`Wrote ${path}\n  Run it:  lapse run ${quoted(path)}`);
    });

export const newCommand = (): Command =>
  new Command('new')
    .description('write a working plugin or run file to start from')
    .addCommand(pluginCommand().exitOverride())
    .addCommand(runCommand().exitOverride());
