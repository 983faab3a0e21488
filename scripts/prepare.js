// Builds all packages in one go: for `npm start` and `npm test`, and when npm packs or installs.
import { execSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';

// npm prints the name of the tarball on standard output, which scripts read.
const run = (command) => execSync(command, { stdio: ['ignore', 2, 2] });

const { workspaces } = JSON.parse(readFileSync('package.json', 'utf8'));
const folders = workspaces
  .map(dirname)
  .flatMap((parent) => readdirSync(parent).map((name) => `${parent}/${name}`))
  .filter((folder) => existsSync(`${folder}/package.json`));

if (!existsSync('node_modules/tsup')) run('npm run -s setup');
const { build } = await import('tsup');

// This does what `npm run build` does, but starts tsup and tsc once and not once for each package.
const root = process.cwd();
for (const folder of folders) {
  process.chdir(join(root, folder));
  const { bundle } = JSON.parse(readFileSync('package.json', 'utf8')).scripts;
  const [, entries, config] = /^tsup ((?:\S+\.ts )+)--config (\S+)$/.exec(bundle) ?? [];
  if (entries) {
    const esbuildOptions = (options) => void (options.absWorkingDir = process.cwd());
    await build({ entry: entries.trim().split(' '), config: resolve(config), esbuildOptions });
  } else {
    run('npm run -s bundle');
  }
}
process.chdir(root);

const TYPES = 'node_modules/.cache/types';
run('tsc -p tsconfig.types.json');

mkdirSync('dist', { recursive: true });
for (const folder of folders) {
  cpSync(`${TYPES}/${folder}/src`, `${folder}/dist/types`, { recursive: true });
  // The packages are hidden inside `lapse`, so it offers each under its own name: `lapse/core`.
  const entry = `export * from '@lapse/${basename(folder)}';\n`;
  for (const extension of ['js', 'd.ts'])
    writeFileSync(`dist/${basename(folder)}.${extension}`, entry);
}
