import { spawn, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { sommerfeld } from '@lapse/boundaries';
import { run } from '@lapse/cli';
import { solve } from '@lapse/core';
import { cartesian, spherical } from '@lapse/grids';
import { newestCheckpoint } from '@lapse/output';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { wave } from './fixtures/wave.js';
import { LAPSE, lapse, oneThread, temporaryFolder } from './support.js';

const hasOpenMpi =
  ['mpirun', 'mpicc'].every((program) => !spawnSync(program, ['--version']).error) &&
  /Open MPI|OpenRTE/.test(spawnSync('mpirun', ['--version'], { encoding: 'utf8' }).stdout);
const RUN_FILE = fileURLToPath(new URL('fixtures/wave.toml', import.meta.url));
const set = (...settings) => settings.flatMap((setting) => ['--set', setting]);
const ONE = ['--threads', '1', '--json'];

/** All traffic stays on this machine: in shared memory (`vader`), or in TCP on loopback. */
function mpirun(processes, args, transport = 'vader') {
  const choices = {
    pml: 'ob1',
    btl: `self,${transport}`,
    btl_tcp_if_include: 'lo',
    oob_tcp_if_include: 'lo',
    mpi_yield_when_idle: 1,
  };
  const flags = Object.entries(choices).flatMap(([key, value]) => ['--mca', key, String(value)]);
  const placing = [
    '--allow-run-as-root',
    '--oversubscribe',
    '--bind-to',
    'none',
    '-np',
    String(processes),
  ];
  const child = spawn('mpirun', [...placing, ...flags, process.execPath, LAPSE, ...args, ...ONE], {
    cwd: temporaryFolder(),
  });
  onTestFinished(() => void child.kill());
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'])
    child[stream].on('data', (text) => (output[stream] += text));
  return new Promise((resolve) => child.on('close', (code) => resolve({ code, ...output })));
}

async function historyOf(out) {
  const { domain, series } = (await newestCheckpoint(out)).state;
  const { results } = JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8'));
  const slices = /"slices":.*/.exec(readFileSync(join(out, 'report.html'), 'utf8'))[0];
  return { fields: Buffer.from(domain.fields.buffer).toString('base64'), series, results, slices };
}

const lopsided = set(
  'grid.points=[8, 9, 22]',
  'analysis.peak={use="reduce", of="u (2 + z)", operation="rms", every=0}',
  'analysis.point={of="d_zz(u)", at=[0.1, 0.2, 0.37], every=0}',
  'output.report.every=0.1',
  'params.until=1.2',
);

describe.skipIf(!hasOpenMpi)('with MPI', () => {
  test.each([
    ['periodic faces', 2, 'tcp', []],
    [
      'a mirror and radiative faces',
      4,
      'vader',
      set('grid.mirrors=["z"]', 'boundary.use=sommerfeld'),
    ],
  ])(
    '%s on %i processes over %s equal one process, bit for bit',
    async (_, processes, transport, faces) => {
      const [one, many] = [temporaryFolder(), temporaryFolder()];
      const args = (out) => [
        'run',
        RUN_FILE,
        '--out',
        out,
        '--backend',
        'wasm',
        ...lopsided,
        ...faces,
      ];
      await lapse([...args(one), ...ONE]);
      const { code, stdout, stderr } = await mpirun(processes, args(many), transport);
      expect(code, stderr).toBe(0);
      expect(JSON.parse(stdout).performance).toMatchObject({ processes, points: 8 * 9 * 22 });
      expect(await historyOf(many)).toEqual(await historyOf(one));
    },
  );

  test('a killed process ends the job, which then resumes on another number of processes', async () => {
    const [one, many] = [temporaryFolder(), temporaryFolder()];
    const args = (out) => ['run', RUN_FILE, '--out', out, ...lopsided];
    const job = mpirun(2, [...args(many), ...set('params.until=1e6', 'output.checkpoint.every=1')]);
    const saved = join(many, 'checkpoints');
    await vi.waitUntil(
      () => existsSync(saved) && readdirSync(saved).some((name) => name.endsWith('.h5')),
      { timeout: 200_000, interval: 10 },
    );
    const lock = readdirSync(many).find((name) => name.startsWith('.lock'));
    process.kill(Number(lock.split('-')[1]), 'SIGKILL');
    expect((await job).code).not.toBe(0);
    const later = set(`params.until=${(await newestCheckpoint(many)).state.time + 0.5}`);
    expect((await mpirun(3, ['resume', many, ...later])).code).toBe(0);
    await lapse([...args(one), ...later, ...ONE]);
    expect({ ...(await historyOf(many)), slices: '' }).toEqual({
      ...(await historyOf(one)),
      slices: '',
    });
  });

  test('a sweep gives the same results on two processes', async () => {
    const args = [
      'run',
      RUN_FILE,
      ...set('task={use="sweep", key="params.until", values=[0.1, 0.2, 0.3]}'),
    ];
    const { results } = JSON.parse((await lapse([...args, ...ONE])).stdout);
    expect(JSON.parse((await mpirun(2, args)).stdout).results).toEqual(results);
    expect(new Set(results.peak).size).toBe(3);
  });

  test('a breakdown is reported once, as one process would', async () => {
    const args = [
      'run',
      RUN_FILE,
      ...set('grid.points=[1, 1, 20]', 'time.courant=5', 'params.until=1e3'),
    ];
    const { reason } = JSON.parse((await lapse([...args, ...ONE])).stdout);
    const { code, stderr } = await mpirun(2, args);
    expect(reason).toContain('is not finite');
    expect([code, stderr.split(reason).length - 1]).toEqual([1, 1]);
  });
});

test.each([
  ['this grid has 7', { grid: cartesian({ upper: 1, points: 7 }) }],
  [
    'this grid has 1 × 1',
    {
      grid: spherical({ radius: 8, points: 32, refinement: { boxes: [{ levels: 1, radius: 1 }] } }),
    },
  ],
  ['the task "solve" cannot be divided', { task: solve() }],
])('what cannot be divided is refused before any message is sent: %s', async (cause, parts) => {
  const grid = cartesian({ upper: 1, points: 16 });
  const problem = {
    grid,
    formulation: wave(),
    boundary: sommerfeld(),
    time: { until: 1 },
    ...parts,
  };
  await expect(run(problem, { ...oneThread, team: { rank: 0, size: 2 } })).rejects.toThrow(
    new RegExp(cause),
  );
});
