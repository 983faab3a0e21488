import { readFileSync } from 'node:fs';
import { InputError } from '@lapse/core';
import { parse, TomlError } from 'smol-toml';

export type Table = Record<string, unknown>;

export function readToml(path: string): { text: string; table: Table } {
  let text: string;
  try {
    text = new TextDecoder().decode(readFileSync(path));
  } catch (error) {
    throw new InputError(`${path} cannot be read: ${(error as Error).message}`);
  }
  try {
    return { text, table: parse(text) };
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    throw new InputError(`${path}:${error.line}: ${error.message.trimEnd()}`);
  }
}
