/** Flags that several commands share. */
import { InvalidArgumentError, Option } from 'commander';
import { parseSetting, type Settings } from '../run-file/settings.js';

const MOST_THREADS = 1024;

export const wholeNumber =
  (most = Number.MAX_SAFE_INTEGER) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(
      `Expected a whole number from 1${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : ''}.`,
    );
  };

export interface MachineFlags {
  readonly threads?: number;
  readonly backend?: 'auto' | 'native' | 'wasm';
  readonly json?: boolean;
}

export const threadsFlag = (): Option =>
  new Option('--threads <count>', 'threads to use (default: one for each core)').argParser(
    wholeNumber(MOST_THREADS),
  );

export const backendFlag = (): Option =>
  new Option('--backend <name>', 'how kernels are compiled')
    .choices(['auto', 'native', 'wasm'])
    .default('auto');

export const jsonFlag = (): Option =>
  new Option('--json', 'print the summary as JSON, and nothing else');

export const setFlag = (): Option =>
  new Option('--set <key=value>', 'change a key of the run file; may be repeated').argParser(
    (argument, earlier: Settings | undefined): Settings => ({
      ...earlier,
      ...Object.fromEntries([parseSetting(argument)]),
    }),
  );

export interface PluginFlags {
  readonly plugin?: readonly string[];
}

export const pluginFlag = (): Option =>
  new Option('--plugin <name|file>', 'load an outside plugin too; may be repeated').argParser(
    (given, earlier: string[] = []) => [...earlier, given],
  );
