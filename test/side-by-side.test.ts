import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';

const cwd = fileURLToPath(new URL('fixtures', import.meta.url));
const PROGRAM = `
  import { runFile } from '@lapse/cli';
  for (const [threads, settings, directory] of JSON.parse(process.argv[1])) {
    const ended = runFile('lingering.toml', settings, { threads, directory, backend: 'wasm', notify() {} });
    console.log(JSON.stringify(await ended.catch(({ name, message }) => ({ name, message }))));
  }`;

/** The outcomes of runs in one process of the built packages, which the workers need too. */
const outcomesOf = (...runs) =>
  execFileSync(process.execPath, ['--input-type=module', '-e', PROGRAM, JSON.stringify(runs)], {
    cwd,
    encoding: 'utf8',
  })
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
const physical = ({ results }) => ({ ...results, process: undefined });

let [directory, alone, resumed, swept, refused] = [];

beforeAll(() => {
  directory = mkdtempSync(join(tmpdir(), 'lapse test '));
  // The second worker looks ahead to this value, which the bisection never needs.
  const trapped = { 'analysis.lingering.crashes': [1.9375] };
  const sweep = (values, lingering) => ({
    task: { use: 'sweep', key: 'params.p', values, keep_going: true },
    'analysis.lingering': { p: 'p', ...lingering },
  });
  [alone, , resumed, swept, refused] = outcomesOf(
    [1, trapped],
    [2, { ...trapped, 'task.tolerance': 1e-4, 'task.scaling': {} }, directory],
    [1, trapped, directory],
    [2, sweep([2, 3, 4, 5], { crashes: [3], exits: [5] })],
    [2, sweep([2], { refuses: [2] })],
  );
});

afterAll(() => rmSync(directory, { recursive: true }));

test('a search fits the logarithmic law of a type I threshold', () => {
  const { threshold, lifetime_unit, lifetime_slope, lifetime_at } = alone.results;
  expect(threshold).toBeCloseTo(1, 8);
  expect(lifetime_unit).toBeCloseTo(4, 5);
  expect(lifetime_slope).toBeCloseTo(-0.5, 3);
  expect(lifetime_at[0]).toBeCloseTo(3.25, 4);
});

test('a search that is begun on two workers and continued on one gives the same, with no trial twice', () => {
  expect(physical(resumed)).toEqual(physical(alone));
  const log = readFileSync(join(directory, 'trials.jsonl'), 'utf8').trim().split('\n');
  const trials = log.map((line) => JSON.parse(line));
  expect(trials.filter(({ outcome }) => outcome === 'crashed')).toHaveLength(1);
  expect(new Set(trials.flatMap(({ results }) => results.process ?? [])).size).toBe(3);
  expect(new Set(trials.map(({ settings }) => settings['params.p'])).size).toBe(trials.length);
});

test('a sweep on several workers keeps its order, and says what went wrong in one', () => {
  expect(swept).toMatchObject({
    status: 'stopped',
    reason: 'a worker process ended (exit code 3)',
    results: { mass: [5, null, 7] },
  });
  expect(refused).toEqual({
    name: 'InputError',
    message: expect.stringMatching(/params.p: unfit/),
  });
});
