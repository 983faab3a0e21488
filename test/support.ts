import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { run } from '@lapse/cli';
import { component } from '@lapse/core';
import { createEngine } from '@lapse/kernels/node';
import { onTestFinished } from 'vitest';

export const hasCompiler = createEngine({ threads: 1, notify: () => {} }).backend === 'native';

/** The compiled back ends that this machine has. */
export const backends = hasCompiler ? ['native', 'wasm'] : ['wasm'];

/** Test files run side by side, so each keeps to one thread. */
export const oneThread = { threads: 1, notify: () => {} };

export const resultsOf = async (problem, options = {}) =>
  (await run(problem, { ...oneThread, ...options })).results;

/** A choice of a component that consists of nothing but these equations. */
export const givenAs = (kind, equations) =>
  component({ kind, name: 'given', description: '', create: () => ({ equations }) })();

/** A folder that is removed when the test ends. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'lapse test '));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export const LAPSE = fileURLToPath(new URL('../packages/cli/bin/lapse.js', import.meta.url));

/** Runs the built command, by default in a temporary folder. */
export function lapse(args, { cwd = temporaryFolder(), env = {} } = {}) {
  const child = spawn(process.execPath, [LAPSE, ...args], { cwd, env: { ...process.env, ...env } });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'])
    child[stream].setEncoding('utf8').on('data', (text) => (output[stream] += text));
  const done = new Promise((resolve) => child.on('close', (code) => resolve({ code, ...output })));
  return Object.assign(done, { child });
}
