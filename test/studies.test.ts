import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { point } from '@lapse/analysis';
import { periodic } from '@lapse/boundaries';
import { run, runAndSample, runFile, withSetup } from '@lapse/cli';
import { component, equations, prepare } from '@lapse/core';
import { cartesian } from '@lapse/grids';
import { converge, sweep } from '@lapse/studies';
import { describe, expect, test } from 'vitest';
import { extrapolate } from '../plugins/studies/src/richardson.js';
import { writeFiles } from './programs.js';
import { lapse, oneThread, temporaryFolder } from './support.js';

const quick = { ...oneThread, backend: 'wasm' };
const WAVE = `
  params = { points = 64, amplitude = 0.1 }
  grid = { use = "cartesian", upper = 0.5, points = ["points", 1, 1], dissipation = 0 }
  formulation.use = "adm"
  gauge = { lapse.use = "harmonic", shift.use = "zero" }
  initial_data = { use = "gauge-wave", amplitude = "amplitude" }
  boundary.use = "periodic"
  time.until = 0.5
  analysis.error.of = "gamma_xx"
  [expect.error]
  max = 1e-5
  source = "exact | <b>"
`;
const folderWith = (files) => writeFiles(temporaryFolder(), files);

/** u = sin(2π (x − c t)). */
const advection = (speed, points) => ({
  params: { points },
  grid: cartesian({ upper: 0.5, points: [points, 1, 1], dissipation: 0 }),
  formulation: component({
    kind: 'formulation',
    name: 'advection',
    description: '',
    create: () => ({
      equations: equations({ speed })`
        fields u
        dt(u) = -speed d_x(u)
      `,
      initial: equations`export u = sin(2 pi x)`,
    }),
  })(),
  boundary: periodic(),
  time: { until: 1 },
  analysis: { u: point({ of: 'u', at: [0, 0, 0] }) },
});
const vary = (settings) => advection(settings.speed ?? 0.4, settings['params.points'] ?? 32);

describe('extrapolation', () => {
  const spacings = [2.3, 1.4, 1];

  test.each([1, 2.5, 4])('finds the order %d from unequal ratios', (order) => {
    const limit = extrapolate(
      spacings,
      spacings.map((h) => 7 - 0.01 * h ** order),
    );
    expect(limit.order).toBeCloseTo(order, 8);
    expect(limit.value).toBeCloseTo(7, 10);
  });

  test.each([[[1, 2, 0]], [[1, 2, 4]]])('gives no limit for %j', (values) => {
    expect(extrapolate(spacings, values)).toEqual({ value: null, uncertainty: null, order: null });
  });

  test('takes the finest of values that oscillate inwards, and covers the one before', () => {
    expect(extrapolate(spacings, [1, 3, 2.6])).toEqual({
      value: 2.6,
      uncertainty: expect.closeTo(0.5),
      order: null,
    });
  });

  test('does not let an order above that of the scheme shrink the uncertainty', () => {
    expect(extrapolate([4, 2, 1], [256 ** 2, 256, 1], 4).uncertainty).toBeGreaterThan(255 / 15);
  });
});

test('converge brackets the exact value, and improves on the finest run', async () => {
  const { results } = await run({ ...advection(0.4, 72), task: converge() }, { ...quick, vary });
  const exact = Math.sin(-0.8 * Math.PI);
  expect(results.resolutions).toEqual([32, 48, 72]);
  expect(results.u_order).toBeCloseTo(4, 1);
  expect(Math.abs(results.u_values[2] - exact)).toBeLessThan(results.u_uncertainty);
  expect(Math.abs(results.u - exact)).toBeLessThan(results.u_uncertainty / 20);
});

test('lapse converge refines a run file', async () => {
  const cwd = folderWith({ 'wave.toml': WAVE });
  const flags = ['--values', '64,16,32', '--backend', 'wasm', '--threads', '1', '--json'];
  const { code, stdout } = await lapse(['converge', 'wave.toml', ...flags], { cwd });
  const { results } = JSON.parse(stdout);
  expect([code, results.resolutions]).toEqual([0, [16, 32, 64]]);
  expect(Math.abs(results.error_order - 4)).toBeLessThan(0.2);
});

describe('a sweep', () => {
  test('gives the exact value at each speed, and frees the memory of each run', async () => {
    const task = sweep({ key: 'speed', from: 0.1, to: 0.5, count: 5 });
    const problem = { ...advection(1, 32), task };
    await withSetup(problem, { ...quick, vary }, async (setup) => {
      let [taken, freed] = [0, 0];
      const { allocate } = setup.engine;
      setup.engine.allocate = (length) => {
        const storage = allocate(length);
        taken++;
        return { ...storage, free: () => (freed++, storage.free()) };
      };
      const { results } = await prepare(setup).run();
      expect(results.speed).toEqual([0.1, 0.2, 0.3, 0.4, 0.5]);
      results.speed.forEach((speed, at) =>
        expect(results.u[at]).toBeCloseTo(Math.sin(-2 * Math.PI * speed), 3),
      );
      expect(freed).toBe(taken);
      expect(taken).toBeGreaterThan(5);
    });
  });

  test('ends at a run that breaks down, unless it is to keep going', async () => {
    const attempt = (keep_going) =>
      run(
        { ...advection(1, 32), task: sweep({ key: 'speed', values: [1e9, 0.25], keep_going }) },
        { ...quick, vary },
      );
    await expect(attempt(false)).rejects.toThrow(/with speed = 1000000000, u is not finite/);
    expect((await attempt(true)).results.u).toEqual([null, expect.closeTo(-1, 3)]);
  });

  test('can repeat a convergence test, and checks every value first', async () => {
    const path = join(folderWith({ 'wave.toml': `task.use = "converge"\n${WAVE}` }), 'wave.toml');
    const over = (values) =>
      runFile(
        path,
        { 'task.use': 'sweep', 'task.key': 'params.amplitude', 'task.values': values },
        quick,
      );
    const { results } = await over([0.001, 0.002]);
    expect(results.error_values[1][2] / results.error_values[0][2]).toBeCloseTo(2, 1);
    await expect(over([0.1, 'big'])).rejects.toThrow(/params.amplitude, as the task sets it/);
  });
});

test('a composed solver hands back its fields as typed arrays', async () => {
  const { time, patches } = await runAndSample(advection(0.25, 64), ['u', 'd_x(u)'], quick);
  const [{ x, fields }] = patches;
  expect([time, fields.u.constructor, fields.u.length]).toEqual([1, Float64Array, 64]);
  x.forEach((place, at) => {
    expect(fields.u[at]).toBeCloseTo(-Math.cos(2 * Math.PI * place), 4);
    expect(fields['d_x(u)'][at]).toBeCloseTo(2 * Math.PI * Math.sin(2 * Math.PI * place), 3);
  });
});

test('verify renews the rows of the examples that it runs, and nothing else', async () => {
  const cwd = folderWith({ 'a.toml': WAVE, 'b.toml': WAVE, 'table.md': '# My page\n' });
  const verify = async (...files) => {
    const flags = ['--table', 'table.md', '--backend', 'wasm', '--threads', '1'];
    await lapse(['verify', ...files, ...flags], { cwd });
    return readFileSync(join(cwd, 'table.md'), 'utf8').split('\n');
  };
  const before = await verify('b.toml', 'a.toml');
  const row = before.findIndex((line) => line.startsWith('| `a`'));
  expect(before[0]).toBe('# My page');
  expect(before[row]).toMatch(
    /e-\d \| ≤ 0.00001 \| yes \| exact \\\| \\<b\\> \| .* CPU.*`lapse run a.toml`/,
  );
  writeFiles(cwd, { 'a.toml': WAVE.replace('1e-5', '1e-20') });
  const after = await verify('a.toml');
  expect(after[row]).toContain('| ≤ 1e-20 | **no** |');
  expect(after.toSpliced(row, 1)).toEqual(before.toSpliced(row, 1));
});
