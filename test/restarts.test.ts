import { spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { reduce } from '@lapse/analysis';
import { periodic, sommerfeld } from '@lapse/boundaries';
import { run } from '@lapse/cli';
import { component, equations } from '@lapse/core';
import { cartesian } from '@lapse/grids';
import { checkpoint, newestCheckpoint, series } from '@lapse/output';
import { compareSettings, resolvedSettings } from '@lapse/output/internal';
import { describe, expect, test, vi } from 'vitest';
import { LAPSE, lapse, oneThread, temporaryFolder } from './support.js';
import { pulse, wave } from './fixtures/wave.js';

const set = (...settings) => settings.flatMap((setting) => ['--set', setting]);
const RUN_FILE = fileURLToPath(new URL('fixtures/wave.toml', import.meta.url));
const start = (out, ...more) =>
  lapse(['run', RUN_FILE, '--out', out, '--threads', '1', '--json', ...more]);
const resume = (out, ...more) => lapse(['resume', out, '--threads', '1', '--json', ...more]);
const checkpointsIn = (out) =>
  existsSync(join(out, 'checkpoints')) ? readdirSync(join(out, 'checkpoints')).sort() : [];
const until = (condition) => vi.waitUntil(condition, { timeout: 120_000, interval: 5 });

/** All that must be the same, bit for bit, however a run was interrupted. */
async function historyOf(out) {
  const files = readdirSync(join(out, 'series'));
  const { domain, time, steps } = (await newestCheckpoint(out)).state;
  return {
    series: files.map((name) => [name, readFileSync(join(out, 'series', name), 'utf8')]),
    fields: Buffer.from(domain.fields.buffer).toString('base64'),
    time,
    steps,
  };
}

describe('a resumed run equals an unbroken one', () => {
  const remembering = component({
    kind: 'analysis',
    name: 'remembering',
    description: 'Counts its measurements, and holds the numbers that JSON has no word for',
    create: () => ({
      every: 0.1,
      attach() {
        let memory = [0, NaN, -Infinity, -0];
        return {
          measure: () => ({ memory: [memory[0]++, memory[1], memory[2], 1 / memory[3]] }),
          save: () => memory,
          restore: (saved) => (memory = saved),
        };
      },
    }),
  });

  test.each([
    ['periodic', periodic],
    ['radiative', sommerfeld],
  ])(
    'with %s boundaries, on another number of threads, after a shortened step',
    async (_, boundary) => {
      const problem = (end) => ({
        grid: cartesian({ upper: 1, points: 24 }),
        formulation: wave(),
        initialData: pulse(),
        boundary: boundary(),
        time: { until: end },
        analysis: {
          size: reduce({ of: 'u', operation: 'rms', every: 0.05 }),
          memory: remembering(),
        },
        output: { series: series(), checkpoint: checkpoint() },
      });
      const [whole, parts] = [temporaryFolder(), temporaryFolder()];
      const unbroken = await run(problem(0.43), { ...oneThread, directory: whole });
      await run(problem(0.217), { ...oneThread, directory: parts });
      const { state } = await newestCheckpoint(parts);
      expect(state.steps).toBe(10);
      const resumed = await run(problem(0.43), {
        ...oneThread,
        threads: 2,
        directory: parts,
        resume: state,
      });
      expect(resumed.results).toEqual(unbroken.results);
      expect(await historyOf(parts)).toEqual(await historyOf(whole));
      expect(resumed.results.memory).toEqual([5, NaN, -Infinity, -Infinity]);
    },
  );

  test('with its outside plugin, after signals at random moments; meanwhile the folder is locked', async () => {
    const [whole, parts] = [temporaryFolder(), temporaryFolder()];
    const settings = set('params.until=100');
    const unbroken = await start(whole, ...settings);
    // With a checkpoint in every step, a kill most likely strikes while one is being written.
    let running = start(parts, ...settings, ...set('output.checkpoint.every=0'));
    for (const signal of ['SIGINT', 'SIGKILL', 'SIGTERM', 'SIGKILL']) {
      const newest = () => checkpointsIn(parts).findLast((name) => name.endsWith('.h5'));
      const before = newest();
      await until(() => newest() !== before);
      await sleep(30 * Math.random());
      if (signal === 'SIGTERM') {
        running.child.kill('SIGSTOP');
        const rival = await resume(parts).finally(() => running.child.kill('SIGCONT'));
        expect([rival.code, rival.stderr]).toEqual([
          2,
          expect.stringContaining(`in use by process ${running.child.pid}`),
        ]);
      }
      running.child.kill(signal);
      const { code, stdout, stderr } = await running;
      if (signal !== 'SIGKILL') {
        const summary = JSON.parse(stdout);
        expect([code, summary.status, summary.reason]).toEqual([
          1,
          'stopped',
          `received ${signal}`,
        ]);
        expect((await newestCheckpoint(parts)).state.steps).toBe(summary.performance.steps);
        expect(stderr).toContain('lapse resume');
      }
      expect((await newestCheckpoint(parts)).damaged).toEqual([]);
      const isLast =
        JSON.parse(readFileSync(join(parts, 'provenance.json'), 'utf8')).launches.length === 4;
      running = resume(parts, ...(isLast ? set('output.checkpoint.every=') : []));
    }
    const resumed = await running;
    expect(resumed.code).toBe(0);
    expect(JSON.parse(resumed.stdout).results).toEqual(JSON.parse(unbroken.stdout).results);
    expect(await historyOf(parts)).toEqual(await historyOf(whole));
    expect(
      readdirSync(parts, { recursive: true }).filter((name) => /lock|partial/.test(name)),
    ).toEqual([]);
  });

  test('past a truncated and a corrupted checkpoint, and says why', async () => {
    const out = temporaryFolder();
    await start(
      out,
      ...set('params.until=0.15', 'analysis.peak.every=0', 'output.checkpoint={every=0, keep=4}'),
    );
    const unbroken = await historyOf(out);
    const [, , corrupted, truncated] = checkpointsIn(out).map((name) =>
      join(out, 'checkpoints', name),
    );
    truncateSync(truncated, statSync(truncated).size - 100);
    const bytes = readFileSync(corrupted);
    bytes[bytes.length - 100] ^= 1;
    writeFileSync(corrupted, bytes);
    const { code, stderr } = await resume(out);
    expect(code).toBe(0);
    expect(stderr).toMatch(
      /12\.h5, which is damaged: truncated.*\n.*11\.h5, which is damaged: its checksum.*\n.*step 10,/,
    );
    expect(await historyOf(out)).toEqual(unbroken);
  });
});

test('a checkpoint of a refined grid from Lapse 0.1 continues as an unbroken run does', async () => {
  const [old, unbroken] = [temporaryFolder(), temporaryFolder()];
  cpSync(new URL('fixtures/checkpoint-refined', import.meta.url), old, { recursive: true });
  const later = [...set('params.until=2'), '--backend', 'wasm'];
  const args = ['run', join(old, 'run.toml'), '--out', unbroken, '--threads', '1', '--json'];
  const expected = JSON.parse((await lapse([...args, ...later])).stdout).results.puncture_1[2];
  const { stdout, stderr } = await resume(old, ...later);
  expect(stderr).toContain('step 9');
  expect(1 - expected).toBeGreaterThan(1e-3);
  expect(JSON.parse(stdout).results.puncture_1[2]).toBeCloseTo(expected, 9);
});

describe('a checkpoint of format 1, from Lapse 0.1', () => {
  function oldRun() {
    const out = temporaryFolder();
    cpSync(new URL('fixtures/checkpoint-1', import.meta.url), out, { recursive: true });
    return out;
  }

  test('continues along the exact solution, and the folder records how', async () => {
    const out = oldRun();
    const { code, stdout, stderr } = await resume(out, ...set('params.until=0.5'));
    expect([code, stderr]).toEqual([0, expect.stringContaining('step 20, t = 0.25')]);
    // The wave's amplitude is 0.1, so a state that was misread would be off by that much.
    expect(JSON.parse(stdout).results.error).toBeLessThan(1e-3);
    expect(readFileSync(join(out, 'series/error.tsv'), 'utf8').match(/^\d/gm)).toHaveLength(3);
    expect(readFileSync(join(out, 'run.toml'), 'utf8')).toContain('until = 0.5');
    expect(JSON.parse(readFileSync(join(out, 'provenance.json'), 'utf8'))).toMatchObject({
      launches: [
        {
          first_step: 20,
          threads: 1,
          versions: { node: process.versions.node },
          backend: JSON.parse(stdout).performance.backend,
          cpu: expect.stringMatching(/\w/),
        },
      ],
      settings: { 'time.until': 0.5, 'grid.order': 4 },
    });
  });

  test.each([
    ['params.points=40', /grid\.upper cannot change.*\n.*--set params\.points/],
    ['params.until=0.25', /time\.until is 0\.25, but the run has already reached/],
  ])('refuses %s by name, and changes nothing', async (setting, message) => {
    const out = oldRun();
    const { code, stderr } = await resume(out, ...set(setting));
    expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
    expect(readdirSync(out).sort()).toEqual(['checkpoints', 'run.toml']);
  });

  test('is not taken for a fresh start when it is damaged, or of a later format', async () => {
    const out = oldRun();
    const path = join(out, 'checkpoints', checkpointsIn(out)[0]);
    const { File, ready } = await import('h5wasm/node');
    await ready;
    const file = new File(path, 'a');
    file.delete_attribute('format_version');
    file.create_attribute('format_version', 2);
    file.close();
    await expect(newestCheckpoint(out)).rejects.toThrow('has checkpoint format 2');
    truncateSync(path, 0);
    await expect(newestCheckpoint(out)).rejects.toThrow('no whole checkpoint');
  });

  test.skipIf(process.platform === 'win32')(
    'survives a disk that takes no more, and the results are told',
    async () => {
      const out = oldRun();
      const before = checkpointsIn(out);
      // No file may grow beyond 4 KiB, which leaves room for neither a checkpoint nor the report.
      const { status, stdout } = spawnSync(
        'sh',
        [
          '-c',
          'ulimit -f 8; exec "$@"',
          'sh',
          process.execPath,
          LAPSE,
          'resume',
          out,
          '--threads',
          '1',
          '--json',
          ...set('params.until=0.5', 'output.checkpoint={every=0.1, keep=1}'),
        ],
        { encoding: 'utf8' },
      );
      expect([status, JSON.parse(stdout)]).toMatchObject([
        1,
        {
          status: 'failed',
          reason: expect.stringMatching(/checkpoint of step 40 could not be written: .*too large/),
          results: { error: expect.any(Number) },
        },
      ]);
      expect(checkpointsIn(out)).toEqual(before);
      expect((await newestCheckpoint(out)).state.steps).toBe(20);
    },
  );

  test('waits for a process on another machine until that falls silent', async () => {
    const out = oldRun();
    const lock = join(out, '.lock-1-1@elsewhere');
    writeFileSync(lock, '');
    expect((await resume(out)).stderr).toContain('in use by process 1 on elsewhere');
    utimesSync(lock, 0, 0);
    expect((await resume(out)).code).toBe(0);
    expect(existsSync(lock)).toBe(false);
  });
});

test('a param that a formula reads by name cannot change, but analyses can', () => {
  const problem = (k, every) => ({
    params: { k },
    formulation: { component: wave, options: { source: 'k sin(x)' } },
    analysis: { size: reduce({ of: 'u', operation: 'rms', every }) },
  });
  const saved = resolvedSettings(problem(1, 1));
  expect(() => compareSettings(saved, problem(2, 1))).toThrow('params.k cannot change');
  expect(() => compareSettings(saved, { ...problem(1, 1), analysis: {} })).toThrow(
    'analysis.size.use',
  );
  expect(compareSettings(saved, problem(1, 2))).toEqual([
    'analysis.size.every changes from 1 to 2.',
  ]);
});

test('a run stops with a checkpoint when its wall time is near', async () => {
  const out = temporaryFolder();
  const { code, stdout } = await start(out, ...set('params.until=1e6'), '--wall-time', '2s');
  const { status, reason, performance } = JSON.parse(stdout);
  expect([code, status, reason]).toEqual([1, 'stopped', 'the wall-time limit is near']);
  expect((await newestCheckpoint(out)).state.steps).toBe(performance.steps);
});

test('a run that breaks down keeps its last good checkpoint', async () => {
  const exploding = component({
    kind: 'formulation',
    name: 'exploding',
    description: 'Becomes infinite in a finite time',
    create: () => ({
      equations: equations`
        fields u
        dt(u) = 1 + u**2
      `,
    }),
  });
  const directory = temporaryFolder();
  const problem = {
    grid: cartesian({ upper: 1, points: [8, 1, 1] }),
    formulation: exploding(),
    boundary: periodic(),
    time: { until: 3, step: 0.01 },
    output: { checkpoint: checkpoint({ every: 0.5 }) },
  };
  await expect(run(problem, { ...oneThread, directory })).rejects.toThrow('u is not finite');
  const { state } = await newestCheckpoint(directory);
  expect(checkpointsIn(directory)).toEqual(['step-000000100.h5', 'step-000000150.h5']);
  expect(state.domain.fields[0]).toBeCloseTo(Math.tan(1.5), 3);
});

test('only a run is overwritten, and only when asked', async () => {
  const out = temporaryFolder();
  writeFileSync(join(out, 'thesis.tex'), '');
  expect((await start(out, '--overwrite')).stderr).toContain('holds no run');
  for (const name of ['run.toml', 'provenance.json']) writeFileSync(join(out, name), '');
  expect((await start(out)).stderr).toContain('--overwrite');
  expect(readdirSync(out)).toHaveLength(3);
  const { code, stderr } = await start(out, '--overwrite');
  expect([code, stderr.trimEnd().split('\n').at(-1)]).toEqual([
    0,
    `Report: ${join(out, 'report.html')}`,
  ]);
  expect(readdirSync(out).sort()).toEqual([
    'checkpoints',
    'provenance.json',
    'report.html',
    'run.toml',
    'series',
    'summary.json',
  ]);
});
