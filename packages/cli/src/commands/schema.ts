import { Command } from 'commander';
import { loadPlugins } from '../plugins/load.js';
import { runFileSchema } from '../run-file/schema.js';
import { toJson } from '../summary.js';
import { pluginFlag, type PluginFlags } from './flags.js';

export const schemaCommand = (): Command =>
  new Command('schema')
    .description('print a JSON Schema for run files')
    .addOption(pluginFlag())
    .action(async ({ plugin }: PluginFlags) => {
      process.stdout.write(toJson(runFileSchema((await loadPlugins(plugin)).registry)));
    });
