import { basename, relative } from 'node:path';
import {
  InputError,
  isInputError,
  parseOptions,
  type KeyPath,
  type Problem,
  type Registry,
} from '@lapse/core';
import { findRunFile } from '../examples.js';
import { standardRegistry } from '../standard-plugins.js';
import { expectation, type Expectation } from './expectations.js';
import { lineOf } from './lines.js';
import { readToml, type Table } from './read.js';
import { layout, type Layout } from './sections.js';
import { applySettings, pathOf, type Settings } from './settings.js';
import { parseSection, toProblem } from './to-problem.js';

/** Settings in these sections leave the results as they are. */
const HARMLESS = ['output', 'expect', 'description'];

/** A run file with any changes from the command line, checked and turned into a problem. */
export class RunFile {
  readonly name: string;
  readonly layout: Layout;
  readonly problem: Problem;
  /** Empty if the settings have changed the problem. */
  readonly expectations: Readonly<Record<string, Expectation>>;

  private constructor(
    readonly path: string,
    private readonly source: { text: string; table: Table },
    readonly settings: Settings,
    readonly registry: Registry,
  ) {
    this.name = basename(path).replace(/\.toml$/i, '');
    try {
      this.layout = parseOptions(layout, applySettings(source.table, settings, registry));
      this.problem = toProblem(this.layout, registry);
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
    return new RunFile(path, readToml(path), settings, standardRegistry());
  }

  /** The same file with further settings. */
  vary(settings: Settings): RunFile {
    return new RunFile(this.path, this.source, { ...this.settings, ...settings }, this.registry);
  }

  /** Gives an `InputError` the file, line and key of each setting that it blames. */
  explain(error: unknown): unknown {
    if (!isInputError(error) || error.paths.length === 0) return error;
    const [first, ...others] = error.paths.map((path) => this.placeOf(path));
    return new InputError(
      [`${first}: ${error.message}`, ...others.map((place) => `  see also ${place}`)].join('\n'),
    );
  }

  private placeOf(path: KeyPath): string {
    const key = path.join('.');
    const isSet = Object.keys(this.settings).some((each) =>
      pathOf(each).every((part, at) => part === path[at]),
    );
    if (isSet) return `--set ${key}`;
    const nearby = relative('.', this.path);
    const file = nearby.startsWith('..') ? this.path : nearby;
    const line = lineOf(this.source.text, path);
    return `${file}${line ? `:${line}` : ''}${key && `: ${key}`}`;
  }

  private isChanged(): boolean {
    const essential = (table: Table): string =>
      JSON.stringify(Object.entries(table).filter(([key]) => !HARMLESS.includes(key)));
    return (
      essential(applySettings(this.source.table, this.settings, this.registry)) !==
      essential(this.source.table)
    );
  }
}
