import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { builtinModules } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, describe, expect, test } from 'vitest';
import { FIXTURE, ROOT, succeed, TSC, writeFiles } from './programs.js';

const home = mkdtempSync(join(tmpdir(), 'lapse installation '));
afterAll(() => rmSync(home, { recursive: true, force: true }));

/** This installs all the tools and builds everything anew, so it is left to `.ci/run`. */
const triesGit = Boolean(process.env.LAPSE_TEST_GIT_INSTALL);
const NO_COMPILER = { LAPSE_CC: 'no-such-compiler' };
const NPM_SETTINGS = { npm_config_prefer_offline: 'true', npm_config_audit: 'false' };

const manifestOf = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
const workspaces = manifestOf(ROOT)
  .workspaces.map((pattern) => join(ROOT, dirname(pattern)))
  .flatMap((parent) => readdirSync(parent).map((name) => join(parent, name)))
  .filter((folder) => existsSync(join(folder, 'package.json')));

const npm = (cwd, ...args) => succeed('npm', args, cwd, NPM_SETTINGS);
const project = (name) => writeFiles(join(home, name), { 'package.json': '{ "type": "module" }' });
const lapseIn = (cwd, ...args) =>
  succeed(join(cwd, 'node_modules/.bin/lapse'), args, cwd, NO_COMPILER);
const typeCheck = (cwd, ...args) =>
  succeed(process.execPath, [TSC, '--strict', '--module', 'nodenext', ...args], cwd);

/** A shipped example runs on two threads, and a plugin loads from outside the project. */
async function expectWorking(cwd) {
  const brief = ['--set', 'params.until=0.05', '--threads', '2', '--json'];
  const { results, performance } = JSON.parse(await lapseIn(cwd, 'run', 'gauge-wave', ...brief));
  expect([results.error < 1e-6, performance.backend]).toEqual([true, 'wasm']);
  const plugin = `${cwd} plugin`;
  cpSync(FIXTURE, plugin, { recursive: true });
  expect(await lapseIn(cwd, 'verify', join(plugin, 'run.toml'), '--threads', '1')).toMatch(/ ok /);
}

// The packages are built already, and building again would disturb the tests that run meanwhile.
describe('from the tarball', () => {
  const cwd = project('from tarball');

  test('lapse runs examples and plugins with no compiler', async () => {
    const tarball = await npm(ROOT, 'pack', '--ignore-scripts', '--pack-destination', home);
    await npm(cwd, 'install', join(home, tarball.trim().split('\n').at(-1)));
    await expectWorking(cwd);
  });

  test('a new plugin installs, builds and passes its test', async () => {
    await lapseIn(cwd, 'new', 'plugin', 'my gauge');
    await npm(join(cwd, 'my gauge'), 'install');
    expect(await npm(join(cwd, 'my gauge'), 'test')).toMatch(/pass 1/);
  });
});

test.skipIf(!triesGit)(
  'from git (with LAPSE_TEST_GIT_INSTALL=1), lapse builds itself, runs, and can be imported with types',
  async () => {
    const repository = join(home, 'a repository');
    const isSource = (path) =>
      !/^\/?(\.git|\.nx|runs)$|(^|\/)(node_modules|dist)$/.test(path.slice(ROOT.length));
    cpSync(ROOT, repository, { recursive: true, filter: isSource });
    const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid'];
    for (const args of [
      ['init'],
      ['add', '.'],
      [...identity, 'commit', '--no-gpg-sign', '-m', 'Test'],
    ])
      await succeed('git', args, repository);
    const cwd = project('from git');
    await npm(cwd, 'install', `git+${pathToFileURL(repository)}`);
    await expectWorking(cwd);
    writeFiles(cwd, {
      'use.ts': `
      import { run } from 'lapse';
      import { spherical } from 'lapse/grids';
      console.log(typeof run, spherical({ radius: 1, points: 8 }).options.radius);
      // @ts-expect-error The options have types.
      export const wrong = () => spherical({ radius: 'large' });`,
    });
    await typeCheck(cwd, '--skipLibCheck', 'use.ts');
    expect(await succeed(process.execPath, ['use.js'], cwd)).toBe('function 1\n');
  },
);

describe('each package', () => {
  test.each(workspaces.map((folder) => [manifestOf(folder).name, folder]))(
    '%s declares everything that its code and its types import',
    (name, folder) => {
      const { dependencies = {} } = manifestOf(folder);
      const imported = readdirSync(join(folder, 'dist'), { recursive: true })
        .filter((path) => /\.(js|d\.ts)$/.test(path))
        .map((path) => readFileSync(join(folder, 'dist', path), 'utf8'))
        .flatMap((code) => [
          ...code.matchAll(
            /(?:^(?:import|export|\}).* from |^import |\bimport\()["']((?:@[\w-]+\/)?[\w:.-]*\w)/gm,
          ),
        ])
        .map(([, specifier]) => specifier.replace(/^node:.*/, 'fs'));
      // Inferred types may name zod, which comes with the core.
      const known = ['zod', name, ...Object.keys(dependencies), ...builtinModules];
      expect(imported.filter((each) => !known.includes(each))).toEqual([]);
    },
  );

  test('packs and installs, and the outside plugin builds against the types and runs', async () => {
    const cwd = project('from packages');
    const packed = JSON.parse(
      await npm(ROOT, 'pack', '--workspaces', '--json', '--pack-destination', home),
    );
    await npm(
      cwd,
      'install',
      '--ignore-scripts',
      ...packed.map(({ filename }) => join(home, filename)),
    );
    const source = join(cwd, 'source');
    cpSync(FIXTURE, source, { recursive: true });
    const imports = packed.map(({ name }, at) => `export * as package${at} from '${name}';\n`);
    writeFiles(source, { 'src/every-package.ts': imports.join('') });
    await typeCheck(source, '--project', '.');
    await succeed(process.execPath, ['dist/every-package.js'], source);

    cpSync(source, join(cwd, 'node_modules/lapse-plugin-relaxation'), { recursive: true });
    const byName = ['--set', 'plugins=["lapse-plugin-relaxation"]', '--threads', '1', '--json'];
    const { expectations } = JSON.parse(await lapseIn(cwd, 'run', 'source/run.toml', ...byName));
    expect(expectations).toMatchObject([{ name: 'lapse', met: true }]);
    expect(await lapseIn(cwd, 'list')).toContain('black-hole');
  });
});
