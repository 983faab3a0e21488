import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '@lapse/core';
import { didYouMean } from '@lapse/tensor';
import { examplesFolder } from './installation.js';

export const exampleNames = (): string[] =>
  readdirSync(examplesFolder())
    .filter((file) => file.endsWith('.toml'))
    .map((file) => file.slice(0, -'.toml'.length))
    .sort();

/** The path of a run file, given its own path or the name of an example. */
export function findRunFile(nameOrPath: string): string {
  if (existsSync(nameOrPath) && !statSync(nameOrPath).isDirectory()) return nameOrPath;
  const names = exampleNames();
  if (names.includes(nameOrPath)) return join(examplesFolder(), `${nameOrPath}.toml`);
  const hint = didYouMean(nameOrPath, names) || '; "lapse list" shows the examples';
  throw new InputError(`there is no run file or example "${nameOrPath}"${hint}`);
}
