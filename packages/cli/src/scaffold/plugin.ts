/** Writes a new plugin package from the templates. */
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '@lapse/core';
import { packageFolder, TEMPLATES } from '../installation.js';
import { standardRegistry } from '../standard-plugins.js';
import { toJson } from '../summary.js';

export const PLUGIN_KINDS = [
  'gauge',
  'matter',
  'boundary',
  'initial-data',
  'formulation',
  'analysis',
];

/** The name that the templates use for the package and its component. */
const PLACEHOLDER = 'my-plugin';

/** A name that npm takes, that is safe inside code, and that no standard component has. */
function nameFor(folder: string): string {
  const words = basename(resolve(folder))
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .match(/[a-z\d]+/g);
  const name = words?.join('-') ?? PLACEHOLDER;
  const taken = standardRegistry()
    .list()
    .map((each) => each.name);
  return [...taken, 'lapse', 'typescript'].includes(name) ? `my-${name}` : name;
}

function templateFiles(template: string): [path: string, text: string][] {
  const root = join(TEMPLATES, template);
  return (readdirSync(root, { recursive: true }) as string[])
    .filter((path) => statSync(join(root, path)).isFile())
    .map((path) => [path, readFileSync(join(root, path), 'utf8')]);
}

const importsOf = (text: string): string[] => [...new Set(text.match(/@lapse\/[a-z-]+/g))].sort();

/** Lapse is linked from where it is, and is an optional peer, so npm asks no registry for it. */
function manifest(name: string, kind: string, files: Map<string, string>): object {
  const peers = importsOf(files.get(join('src', 'index.ts')) ?? '');
  const linked = importsOf(['@lapse/cli', ...files.values()].join(' '));
  const { version } = JSON.parse(
    readFileSync(join(packageFolder('@lapse/core'), 'package.json'), 'utf8'),
  ) as { version: string };
  return {
    name,
    version: '0.1.0',
    description: `A Lapse plugin: ${kind.replace('-', ' ')}`,
    keywords: ['lapse-plugin'],
    type: 'module',
    files: ['dist'],
    exports: { '.': { types: './dist/index.d.ts', default: './dist/index.js' } },
    scripts: {
      build: 'tsc',
      test: 'tsc && node --test',
      prepack: 'tsc',
      start: 'lapse run run.toml',
    },
    peerDependencies: Object.fromEntries(peers.map((peer) => [peer, `>=${version}`])),
    peerDependenciesMeta: Object.fromEntries(peers.map((peer) => [peer, { optional: true }])),
    devDependencies: {
      ...Object.fromEntries(linked.map((each) => [each, `file:${packageFolder(each)}`])),
      typescript: '~5.9.0',
    },
  };
}

/** Returns the name of the plugin, which is also that of its component. */
export function writePlugin(folder: string, kind: string): string {
  if (existsSync(folder) && (!statSync(folder).isDirectory() || readdirSync(folder).length > 0)) {
    throw new InputError(`${folder} exists and is not an empty folder; choose another name`);
  }
  const name = nameFor(folder);
  const files = new Map(
    [...templateFiles('common'), ...templateFiles(kind)].map(([path, text]) => [
      path,
      text.replaceAll(PLACEHOLDER, name),
    ]),
  );
  files.set('package.json', toJson(manifest(name, kind, files)));
  // npm leaves this file out of a package, so it cannot be a template.
  files.set('.gitignore', 'node_modules/\ndist/\nruns/\n');
  for (const [path, text] of files) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return name;
}
