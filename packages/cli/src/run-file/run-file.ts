import { basename, dirname, relative } from 'node:path';
import {
  InputError,
  isInputError,
  parseOptions,
  type KeyPath,
  type Problem,
  type Registry,
} from '@lapse/core';
import { findRunFile } from '../examples.js';
import { loadPlugins, type Installed } from '../plugins/load.js';
import { expectation, type Expectation } from './expectations.js';
import { checkLimits } from './limits.js';
import { lineOf } from './lines.js';
import { readToml, type Table } from './read.js';
import { layout, type Layout } from './sections.js';
import { applySettings, pathOf, type Settings } from './settings.js';
import { parseSection, toProblem } from './to-problem.js';

/** Settings in these sections leave the results as they are. */
const HARMLESS = ['output', 'expect', 'description', 'plugins'];

interface Source {
  readonly path: string;
  readonly text: string;
  /** The file's content, before any settings. */
  readonly table: Table;
  /** Those from the command line, which messages name as such. */
  readonly settings: Settings;
  /** Those of a task that runs variants. */
  readonly varied?: Settings;
}

/** A run file as plain data, for another process. */
export interface PortableRunFile {
  readonly source: Source;
  readonly table: Table;
}

function placeOf({ path: whole, text, settings, varied = {} }: Source, path: KeyPath): string {
  const key = path.join('.');
  const sets = (changes: Settings): boolean =>
    Object.keys(changes).some((each) => pathOf(each).every((part, at) => part === path[at]));
  if (sets(varied)) return `${key}, as the task sets it`;
  if (sets(settings)) return `--set ${key}`;
  const nearby = relative('.', whole);
  const file = nearby.startsWith('..') ? whole : nearby;
  const line = lineOf(text, path);
  return `${file}${line ? `:${line}` : ''}${key && `: ${key}`}`;
}

function explain(error: unknown, source: Source): unknown {
  if (!isInputError(error) || error.paths.length === 0) return error;
  const [first, ...others] = error.paths.map((path) => placeOf(source, path));
  return new InputError(
    [`${first}: ${error.message}`, ...others.map((place) => `  see also ${place}`)].join('\n'),
  );
}

/** A path in the file starts at the file's folder, and one in a setting at the working directory. */
async function pluginsOf(source: Source): Promise<Installed> {
  const { path, table, settings } = source;
  const isSet = Object.hasOwn(settings, 'plugins');
  const given = { plugins: isSet ? settings.plugins : table.plugins };
  try {
    const entry = Object.keys(settings).find((key) => /^\s*plugins\s*\./.test(key));
    if (entry)
      throw new InputError('set the whole list, as in plugins=["./my.ts"]', [pathOf(entry)]);
    const { plugins } = parseOptions(layout.pick({ plugins: true }), given);
    return await loadPlugins(plugins, isSet ? '.' : dirname(path));
  } catch (error) {
    throw explain(error, source);
  }
}

/** A run file with any changes from the command line, checked and turned into a problem. */
export class RunFile {
  readonly path: string;
  readonly name: string;
  readonly settings: Settings;
  readonly registry: Registry;
  /** The outside plugins, each with the absolute path of its module. */
  readonly plugins: Installed['outside'];
  /** The content with the settings applied. Saved in any folder, it states the same problem. */
  readonly table: Table;
  readonly layout: Layout;
  readonly problem: Problem;
  /** Empty if the settings have changed the problem. */
  readonly expectations: Readonly<Record<string, Expectation>>;

  private constructor(
    private readonly source: Source,
    private readonly installed: Installed,
    base = source.table,
  ) {
    this.path = source.path;
    this.settings = { ...source.settings, ...source.varied };
    ({ registry: this.registry, outside: this.plugins } = installed);
    this.name = basename(this.path).replace(/\.toml$/i, '');
    try {
      this.table = applySettings(base, source.varied ?? source.settings, this.registry);
      if (this.plugins.length > 0) this.table.plugins = this.plugins.map(({ path }) => path);
      checkLimits(this.table);
      this.layout = parseOptions(layout, this.table);
      this.problem = toProblem(this.layout, this.registry);
      const expected = Object.entries(this.layout.expect).map(
        ([name, section]) =>
          [
            name,
            parseSection(section, expectation, this.problem.params ?? {}, ['expect', name]),
          ] as const,
      );
      this.expectations = this.isChanged() ? {} : Object.fromEntries(expected);
    } catch (error) {
      throw this.explain(error);
    }
  }

  static async load(nameOrPath: string, settings: Settings = {}): Promise<RunFile> {
    const path = findRunFile(nameOrPath);
    const source = { path, ...readToml(path), settings };
    return new RunFile(source, await pluginsOf(source));
  }

  static async fromPortable({ source, table }: PortableRunFile): Promise<RunFile> {
    return new RunFile({ ...source, varied: {} }, await pluginsOf(source), table);
  }

  portable(): PortableRunFile {
    return { source: this.source, table: this.table };
  }

  /** The same file with further settings, which apply after the earlier ones. */
  vary(settings: Settings): RunFile {
    return new RunFile({ ...this.source, varied: settings }, this.installed, this.table);
  }

  /** Gives an `InputError` the file, line and key of each setting that it blames. */
  explain(error: unknown): unknown {
    return explain(error, this.source);
  }

  private isChanged(): boolean {
    const essential = (table: Table): string =>
      JSON.stringify(Object.entries(table).filter(([key]) => !HARMLESS.includes(key)));
    return essential(this.table) !== essential(this.source.table);
  }
}
