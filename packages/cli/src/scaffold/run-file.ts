/** Writes a new run file, with a schema beside it for editors. */
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '@lapse/core';
import { findRunFile } from '../examples.js';
import { TEMPLATES } from '../installation.js';
import { readText } from '../run-file/decode.js';
import { runFileSchema } from '../run-file/schema.js';
import { standardRegistry } from '../standard-plugins.js';
import { toJson } from '../summary.js';

const SCHEMA_FILE = 'lapse.schema.json';

/** Returns the path of the file, which gets the extension `.toml` if it lacks it. */
export function writeRunFile(name: string, from?: string): string {
  const path = /\.toml$/i.test(name) ? name : `${name}.toml`;
  if (existsSync(path)) throw new InputError(`${path} exists already; choose another name`);
  const text = readText(from ? findRunFile(from) : join(TEMPLATES, 'run.toml'));
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, `#:schema ./${SCHEMA_FILE}\n${text.replace(/^#:schema .*\n/, '')}`);
  const schema = join(dirname(path), SCHEMA_FILE);
  // One that is there may know the user's own plugins.
  if (!existsSync(schema)) writeFileSync(schema, toJson(runFileSchema(standardRegistry())));
  return path;
}
