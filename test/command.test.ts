import {
  chmodSync,
  existsSync,
  readdirSync,
  readFileSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { hasCompiler, lapse, temporaryFolder } from './support.js';

const example = readFileSync(new URL('../examples/gauge-wave.toml', import.meta.url), 'utf8');
const set = (...settings) => settings.flatMap((setting) => ['--set', setting]);
const quick = [
  'run',
  'gauge-wave',
  ...set('params.until=0.1', 'params.points=20', 'grid.points=["points", 1, 1]'),
  '--json',
];

test('with --json, standard output is exactly summary.json', async () => {
  const cwd = temporaryFolder();
  const { code, stdout } = await lapse([...quick, '--out', 'here', '--threads', '1'], { cwd });
  expect(code).toBe(0);
  expect(stdout).toBe(readFileSync(join(cwd, 'here/summary.json'), 'utf8'));
  expect(JSON.parse(stdout)).toMatchObject({
    status: 'completed',
    expectations: [],
    performance: { threads: 1, points: 20, steps: 8 },
  });
});

test('the black hole scales with its mass', async () => {
  const resultsFor = async (mass) => {
    const { stdout } = await lapse([
      'run',
      'black-hole',
      ...set(`params.mass=${mass}`, `params.until=${2 * mass}`, 'params.points=20'),
      '--json',
    ]);
    return JSON.parse(stdout).results;
  };
  const [unit, heavy] = [await resultsFor(1), await resultsFor(1000)];
  expect(heavy.lapse_min).toBeCloseTo(unit.lapse_min, 10);
  expect((heavy.hamiltonian_l2 * 1e6) / unit.hamiltonian_l2).toBeCloseTo(1, 7);
});

test('a missed expectation exits with 1', async () => {
  const cwd = temporaryFolder();
  writeFileSync(
    join(cwd, 'strict.toml'),
    example.replace('until = 10.0', 'until = 0.1').replace(/max = .*/, 'max = 1e-30'),
  );
  const { code, stdout } = await lapse(['verify', 'strict.toml'], { cwd });
  expect([code, stdout]).toEqual([1, expect.stringContaining('MISSED')]);
});

test('a run that breaks down exits with 1, and says where', async () => {
  const { code, stdout } = await lapse([...quick, ...set('time.courant=5', 'params.until=100')]);
  expect(code).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({
    status: 'failed',
    reason: expect.stringMatching(/not finite at \(.*\).*t = /),
  });
});

test('choosing another component drops the options of the old one', async () => {
  const { code, stdout } = await lapse([
    'run',
    'black-hole',
    '--dry-run',
    ...set('formulation.use=bssn'),
  ]);
  expect([code, stdout]).toEqual([0, expect.stringContaining('bssn formulation')]);
});

describe('bad input stops before any work', () => {
  const lineWith = (text, part) => text.split('\n').findIndex((line) => line.includes(part)) + 1;

  test.each([
    [
      'dissipation = 0.1',
      'disipation = 0.1',
      'unknown key "disipation"; did you mean "dissipation"?',
    ],
    ['use = "z4c"', 'use = "z4cc"', 'did you mean "z4c"?'],
    ['[boundary]', '[boundry]', 'did you mean "boundary"?'],
    ['courant = 0.25', 'courant = true', 'expected a number, not true'],
    ['until = "until"', 'until = "untl * 2"', 'did you mean "until"?'],
    ['until = "until"', 'until = "process.exit(0)"', 'time.until'],
    ['of = "gamma_xx"', 'of = "gama_xx"', 'did you mean "gamma"?'],
    ['courant = 0.25', 'courant = = 1', 'Invalid TOML'],
  ])('%s → %s', async (original, mistake, message) => {
    const cwd = temporaryFolder();
    const text = example.replace(original, mistake);
    writeFileSync(join(cwd, 'bad.toml'), text);
    const { code, stderr } = await lapse(['run', 'bad.toml'], { cwd });
    expect(stderr).toContain(`bad.toml:${lineWith(text, mistake)}:`);
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/\n\s+at .*\.js/);
    expect([code, existsSync(join(cwd, 'runs'))]).toEqual([2, false]);
  });

  test.each([
    [
      set('boundary.faces.x_upper.use=sommerfeld'),
      /boundary: the x axis cannot be periodic.*\n.*boundary\.faces\.x_upper/,
    ],
    [set('grid.points=20000'), /needs about [\d.e+]+ GiB/],
    [set('params.amplitud=1'), /did you mean "amplitude"/],
    [['--threads', '0'], /whole number/],
  ])('%j', async (flags, message) => {
    const { code, stderr } = await lapse(['run', 'gauge-wave', '--dry-run', ...flags]);
    expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
  });
});

test('list and describe show components, options, equations and kernels', async () => {
  expect((await lapse(['list'])).stdout).toMatch(/z4c[^]*black-hole/);
  expect((await lapse(['describe', 'z4c'])).stdout).toMatch(
    /kappa1 +a number +default 0.02[^]*dt\(Theta\)/,
  );
  expect((await lapse(['describe', 'tetrad-cmc'])).stdout).toMatch(/as in the example[^]*dt\(/);
  expect((await lapse(['describe', 'z4c', '--kernel'])).stdout).toContain('int kernel(');
});

test('bench reports its speed', async () => {
  const { performance } = JSON.parse(
    (await lapse(['bench', '--points', '8', '--backend', 'wasm', '--threads', '1', '--json']))
      .stdout,
  );
  expect(performance).toMatchObject({ backend: 'wasm', points: 512 });
  expect(performance.updates_per_second).toBeGreaterThan(0);
});

test.each(['no-such-compiler', 'false'])(
  'with the compiler "%s", a run says so and goes on',
  async (compiler) => {
    const { code, stdout, stderr } = await lapse(quick, { env: { LAPSE_CC: compiler } });
    expect([code, JSON.parse(stdout).performance.backend]).toEqual([0, 'wasm']);
    expect(stderr.split('\n').filter((line) => line.includes('WebAssembly'))).toHaveLength(1);
    expect(
      (await lapse([...quick, '--backend', 'native'], { env: { LAPSE_CC: compiler } })).code,
    ).toBe(2);
  },
);

test.skipIf(!hasCompiler)(
  'the kernel cache is private, and survives concurrent runs and damage',
  async () => {
    const cache = join(temporaryFolder(), 'cache');
    const attempt = () => lapse([...quick, '--backend', 'native'], { env: { LAPSE_CACHE: cache } });
    const runs = await Promise.all([attempt(), attempt(), attempt()]);
    expect(statSync(cache).mode & 0o077).toBe(0);
    for (const file of readdirSync(cache))
      if (file.endsWith('.so')) truncateSync(join(cache, file), 3000);
    runs.push(await attempt());
    chmodSync(cache, 0o777);
    runs.push(await attempt());
    expect(runs.at(-1).stderr).toContain('other users can write to it');
    expect(new Set(runs.map(({ stdout }) => JSON.parse(stdout).results.error)).size).toBe(1);
  },
);
