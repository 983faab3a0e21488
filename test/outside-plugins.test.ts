import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PLUGIN_KINDS, writePlugin } from '../packages/cli/src/scaffold/plugin.js';
import { FIXTURE, ROOT, succeed, TSC, writeFiles } from './programs.js';
import { lapse, temporaryFolder } from './support.js';

const QUICK = ['--threads', '1', '--backend', 'wasm', '--json'];
const runFile = readFileSync(join(FIXTURE, 'run.toml'), 'utf8');

/** The status or the error of each run file. Plugins need a real Node process; one does for all. */
async function outcomesOf(paths) {
  const script = `
    import { runFile } from '@lapse/cli';
    const outcomes = [];
    for (const path of ${JSON.stringify(paths)})
      outcomes.push(await runFile(path, {}, { threads: 1, backend: 'wasm' }).then((ran) => ran.status, String));
    console.log(JSON.stringify(outcomes));`;
  return JSON.parse(await succeed(process.execPath, ['--input-type=module', '-e', script], ROOT));
}

test('a new plugin of each kind runs at once, builds, and passes its own test', async () => {
  const cwd = temporaryFolder();
  const folders = PLUGIN_KINDS.map((kind) => join(cwd, `My ${kind}`));
  PLUGIN_KINDS.forEach((kind, at) => writePlugin(folders[at], kind));
  expect(await outcomesOf(folders.map((folder) => join(folder, 'run.toml')))).toEqual(
    Array(6).fill('completed'),
  );
  symlinkSync(join(ROOT, 'node_modules'), join(cwd, 'node_modules'), 'junction');
  await succeed(process.execPath, [TSC, '--build', ...folders], cwd);
  const tests = folders.map((folder) => join(folder, 'test/plugin.test.js'));
  const report = await succeed(process.execPath, ['--test', '--test-reporter=tap', ...tests], cwd);
  expect(report).toContain('# pass 7');
  expect(() => writePlugin(folders[0], 'gauge')).toThrow('not an empty folder');
});

test('TypeScript with no node_modules is loaded by run, list and describe', async () => {
  const cwd = temporaryFolder();
  cpSync(FIXTURE, join(cwd, 'my #1 plugin'), { recursive: true });
  const ran = await lapse(['run', 'my #1 plugin/run.toml', ...QUICK], { cwd });
  expect(JSON.parse(ran.stdout).results.lapse).toBeCloseTo(2 - Math.exp(-2), 7);
  expect((await lapse(['list', 'my #1 plugin/run.toml'], { cwd })).stdout).toMatch(
    /relaxation .*\(from lapse-plugin-relaxation\)/,
  );
  const described = await lapse(['describe', 'relaxation', '--plugin', 'my #1 plugin'], { cwd });
  expect(described.stdout).toMatch(/rate +a number +default 1[^]*dt\(alpha\) = rate/);
});

test('a faulty plugin is reported under its name', async () => {
  const plugin = (create, rest = '', name = 'relaxation', kind = 'lapse') => `
    import { component, definePlugin, equations, z } from '@lapse/core';
    const options = z.object({ rate: z.number(), of: z.string() }).partial();
    const part = component({ kind: '${kind}', name: '${name}', description: '', options, create: ${create} });
    export default definePlugin({ name: 'faulty', components: [part], ${rest} });`;
  const late = '() => ({ attach: () => ({ measure() { throw new Error("late"); } }) })';
  const faults = [
    [
      'version.js',
      plugin('() => 0', 'apiVersion: 99'),
      /^Input.*"faulty" is written for API version 99/,
    ],
    [
      'clash.ts',
      plugin('() => 0', '', 'harmonic'),
      /^Input.*"faulty" defines the lapse "harmonic", as plugin "@lapse\/gauges"/,
    ],
    [
      'load.js',
      'import "@lapse/core";\nthrow new Error("oh");',
      /^Input.*"load\.js" cannot be loaded: oh\n.*load\.js:2/,
    ],
    ['syntax.ts', '\nconst = 1;', /^Input.*"syntax\.ts" cannot be loaded: .*\(2:\d+\)/],
    ['empty.ts', 'export default {};', /^Input.*"empty\.ts" cannot be loaded: .*definePlugin/],
    [
      'create.ts',
      plugin('() => null.x'),
      /^Input.*"faulty", in its lapse "relaxation": .*\n.*create\.ts:4/,
    ],
    ['nothing.ts', plugin('() => {}'), /^Input.*"faulty".*must return an object with "equations"/],
    [
      'equation.ts',
      plugin('() => ({ equations: equations`\nx = (` })'),
      /^Input.*"faulty", in its lapse.*\n.*equation\.ts:5/,
    ],
    [
      'late.ts',
      plugin(late, '', 'late', 'analysis'),
      /^RunError: plugin "faulty", in its analysis "late": late/,
    ],
    ['data:text/javascript,process.exit(1)', undefined, /^Input.*not a URL/],
    ['not-installed', undefined, /^Input.*no such package is installed/],
  ];
  const cwd = writeFiles(temporaryFolder(), { 'package.json': '{ "type": "commonjs" }' });
  const paths = faults.map(([file, source], at) => {
    const text = runFile.replace('./src/index.ts', file);
    const usingLate = text
      .replace('"relaxation", rate = 2.0', '"geodesic"')
      .replace('"point"', '"late"');
    writeFiles(cwd, {
      [`${at}.toml`]: file === 'late.ts' ? usingLate : text,
      ...(source && { [file]: source }),
    });
    return join(cwd, `${at}.toml`);
  });
  expect(await outcomesOf(paths)).toEqual(
    faults.map(([, , message]) => expect.stringMatching(message)),
  );
});
