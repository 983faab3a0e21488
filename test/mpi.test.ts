import { spawn, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { sommerfeld } from '@lapse/boundaries';
import { run, withSetup } from '@lapse/cli';
import { prepare, solve } from '@lapse/core';
import { constrained211, z4c } from '@lapse/formulations';
import { maximal, zeroShift } from '@lapse/gauges';
import { axisymmetric, cartesian, spherical } from '@lapse/grids';
import { vlasov } from '@lapse/matter';
import { newestCheckpoint } from '@lapse/output';
import { loadHdf5 } from '@lapse/output/internal';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { fingerprints } from './fixtures/divided.js';
import { stream } from './fixtures/grains.js';
import { columnRun } from './fixtures/vlasov-column.js';
import { wave } from './fixtures/wave.js';
import { LAPSE, lapse, oneThread, temporaryFolder } from './support.js';

const hasOpenMpi =
  ['mpirun', 'mpicc'].every((program) => !spawnSync(program, ['--version']).error) &&
  /Open MPI|OpenRTE/.test(spawnSync('mpirun', ['--version'], { encoding: 'utf8' }).stdout);
const fixture = (name) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
const RUN_FILE = fixture('wave.toml');
const set = (...settings) => settings.flatMap((setting) => ['--set', setting]);
const ONE = ['--threads', '1', '--json'];

/** All traffic stays on this machine: in shared memory (`vader`), or in TCP on loopback. */
function launch(processes, args, transport = 'vader') {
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
  const child = spawn('mpirun', [...placing, ...flags, process.execPath, ...args], {
    cwd: temporaryFolder(),
  });
  onTestFinished(() => void child.kill());
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'])
    child[stream].on('data', (text) => (output[stream] += text));
  return new Promise((resolve) => child.on('close', (code) => resolve({ code, ...output })));
}

const mpirun = (processes, args, transport) =>
  launch(processes, [LAPSE, ...args, ...ONE], transport);

async function historyOf(out) {
  const { domain, series } = (await newestCheckpoint(out)).state;
  const { results } = JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8'));
  const slices = /"slices":.*/.exec(readFileSync(join(out, 'report.html'), 'utf8'))[0];
  const fields = Object.values(domain).map(({ buffer }) => Buffer.from(buffer).toString('base64'));
  return { fields, series, results, slices };
}

const lopsided = set(
  'grid.points=[8, 9, 22]',
  'analysis.peak={use="reduce", of="u (2 + z)", operation="rms", every=0}',
  'analysis.point={of="d_zz(u)", at=[0.1, 0.2, 0.37], every=0}',
  'output.report.every=0.1',
  'params.until=1.2',
);

describe.skipIf(!hasOpenMpi)('with MPI', () => {
  test('uniform and refined grids on 4 processes equal one process, bit for bit', async () => {
    const job = launch(4, [fixture('divided.js')]);
    const expected = await fingerprints();
    const { code, stdout, stderr } = await job;
    expect(code, stderr).toBe(0);
    expect(JSON.parse(stdout)).toEqual(expected);
    expect(expected['a breakdown']).toMatch(/is not finite .* on level [12]/);
  });

  test('Z4c with particles on 3 processes equals one process, and each holds a part', async () => {
    const job = launch(3, [fixture('vlasov-column.js')]);
    const {
      peaks: [whole],
      ...expected
    } = await columnRun();
    const { code, stdout, stderr } = await job;
    expect(code, stderr).toBe(0);
    const { peaks, ...found } = JSON.parse(stdout);
    expect(found).toEqual(expected);
    expect(Math.min(found.results.all_count, found.results.all_departed_count)).toBeGreaterThan(50);
    expect(Math.max(...peaks) / whole).toBeLessThan(0.5);
  });

  test('over TCP, a run writes what one process writes', async () => {
    const [one, many] = [temporaryFolder(), temporaryFolder()];
    const snapshots = set('output.vtkhdf.of=["u", "d_z(v)"]');
    const args = (out) => [
      'run',
      RUN_FILE,
      '--out',
      out,
      '--backend',
      'wasm',
      ...lopsided,
      ...snapshots,
    ];
    await lapse([...args(one), ...ONE]);
    const { code, stdout, stderr } = await mpirun(2, args(many), 'tcp');
    expect(code, stderr).toBe(0);
    expect(JSON.parse(stdout).performance).toMatchObject({ processes: 2, points: 8 * 9 * 22 });
    expect(await historyOf(many)).toEqual(await historyOf(one));
    const hdf5 = await loadHdf5();
    const [expected, found] = [one, many].map((out) => {
      const last = readdirSync(join(out, 'vtkhdf')).sort().at(-1);
      return hdf5.read(
        join(out, 'vtkhdf', last),
        (root) => root.get('VTKHDF/PointData/d_z(v)').value,
      );
    });
    expect([found.length, found]).toEqual([8 * 9 * 22, expected]);
  });

  test('a killed process ends the job, which then resumes on another number of processes', async () => {
    const [one, many] = [temporaryFolder(), temporaryFolder()];
    const refined = set('grid.refinement.boxes=[{levels=1, radius=0.5, centre=[0, 0.2, 0.3]}]');
    const args = (out) => ['run', RUN_FILE, '--out', out, ...lopsided, ...refined];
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

  test('a search finds the same threshold on two processes', async () => {
    const args = ['run', fixture('lingering.toml')];
    const { results } = JSON.parse((await lapse([...args, ...ONE])).stdout);
    const { code, stdout, stderr } = await mpirun(2, args);
    expect(code, stderr).toBe(0);
    expect(JSON.parse(stdout).results).toEqual({ ...results, process: expect.any(Number) });
  });

  test('a process that fails alone ends the job with one message, and leaves a whole checkpoint', async () => {
    const out = temporaryFolder();
    const plugins = JSON.stringify(['wave.js', 'failing.js'].map(fixture));
    const settings = set(`plugins=${plugins}`, 'analysis.failing={}', 'output.checkpoint.every=0');
    const { code, stderr } = await mpirun(2, [
      'run',
      RUN_FILE,
      '--out',
      out,
      ...lopsided,
      ...settings,
    ]);
    expect([code, stderr.match(/^error: .*/gm)]).toEqual([
      1,
      ['error: process 1 has failed: a local fault'],
    ]);
    expect((await newestCheckpoint(out)).state.steps).toBe(2);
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
  [
    'shells cannot be divided',
    { grid: cartesian({ upper: 4, points: 24, shells: { radius: 12 } }) },
  ],
  [
    '"maximal" works on the whole grid',
    { formulation: z4c(), gauge: { lapse: maximal(), shift: zeroShift() } },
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

test.each([
  ['a spherical grid is one row', { grid: spherical({ radius: 8, points: 32 }) }],
  ['this grid has 1 × 6', { grid: axisymmetric({ radius: 8, points: 6, equatorial: true }) }],
  [
    '"constrained-211" works on the whole grid',
    { formulation: constrained211(), matter: [vlasov({ list: [{ position: [1, 0, 0] }] })] },
  ],
])('a run says at the start that only its particles are divided: %s', async (cause, parts) => {
  const grid = axisymmetric({ radius: 8, points: 32, order: 2 });
  const problem = {
    grid,
    formulation: stream(1),
    boundary: sommerfeld(),
    time: { until: 1 },
    ...parts,
  };
  const options = { ...oneThread, backend: 'wasm', team: { rank: 0, size: 2 } };
  const plan = await withSetup(problem, options, (setup) => prepare(setup).plan);
  expect(plan).toContainEqual(expect.stringMatching(`^only the particles are divided.*${cause}`));
});
