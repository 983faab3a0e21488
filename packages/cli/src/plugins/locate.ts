/** Finds the module of an outside plugin. */
import { existsSync, readFileSync, statSync } from 'node:fs';
import { createRequire, register } from 'node:module';
import { isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { InputError } from '@lapse/core';

/** This leaves out URLs, which could hold code themselves or fetch it. */
const PACKAGE_NAME = /^(?:@[\w.-]+\/)?[\w.-]+(?:\/[\w./-]+)?$/;
const SCRIPT = /\.(?:m?ts|[cm]?js)$/;

let hasHooks = false;

/** Hooks need a thread of their own, so only runs with outside plugins pay for them. */
function installHooks(): void {
  if (hasHooks) return;
  register(pathToFileURL(createRequire(import.meta.url).resolve('@lapse/cli/plugin-hooks')));
  hasHooks = true;
}

function packageEntry(name: string, folder: string): string | undefined {
  const from = encodeURIComponent(pathToFileURL(join(folder, 'package.json')).href);
  try {
    return fileURLToPath(import.meta.resolve(`lapse-plugin:${name}?from=${from}`));
  } catch {
    return undefined;
  }
}

function folderEntry(folder: string): string | undefined {
  const manifest = join(folder, 'package.json');
  const { name, exports, main } = JSON.parse(
    existsSync(manifest) ? readFileSync(manifest, 'utf8') : '{}',
  ) as { name?: string; exports?: unknown; main?: string };
  const declared = name && exports ? packageEntry(name, folder) : main && join(folder, main);
  const usual = ['src/index.ts', 'index.ts', 'src/index.js', 'index.js'];
  return [declared, ...usual.map((file) => join(folder, file))].find(
    (path) => path && existsSync(path),
  );
}

function localEntry(path: string): string {
  if (!existsSync(path)) throw new InputError(`there is no file ${path}`);
  const entry = statSync(path).isDirectory() ? folderEntry(path) : path;
  if (!entry) throw new InputError('this folder has no package.json or index file that names it');
  if (!SCRIPT.test(entry)) throw new InputError('a plugin is a .ts or .js file, or a package');
  return entry;
}

/**
 * The file to import for a path or a package name. A package is looked for from `folder`, then from
 * the working directory, then beside Lapse.
 */
export function locatePlugin(given: string, folder: string): string {
  if (/^[a-z][a-z\d+.-]+:/i.test(given)) {
    throw new InputError('give a package name or a path, not a URL');
  }
  installHooks();
  const path = resolve(folder, given);
  if (given.startsWith('.') || isAbsolute(given) || !PACKAGE_NAME.test(given)) {
    return localEntry(path);
  }
  for (const from of [folder, process.cwd(), import.meta.dirname]) {
    const entry = packageEntry(given, resolve(from));
    if (!entry) continue;
    if (existsSync(entry)) return entry;
    throw new InputError(`the package lacks ${entry}; has it been built?`);
  }
  if (existsSync(path) || SCRIPT.test(given)) return localEntry(path);
  throw new InputError('no such package is installed; install it, or give a path such as ./my.ts');
}
