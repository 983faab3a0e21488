// Compares two MPI processes of one thread with one process of two threads. Use a quiet machine.
//
//   node bench/mpi.js [uniform|refined|particles] [ROUNDS]
//
// The two take turns, since the speed of a machine drifts. Start-up and analyses are not counted.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const [kind = 'uniform', rounds = 3] = process.argv.slice(2);
const LAPSE = fileURLToPath(new URL('../packages/cli/bin/lapse.js', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'lapse-mpi-'));

/** The problem of `lapse bench`. */
const UNIFORM = `
grid = { use = "cartesian", upper = 8, points = 64, dissipation = 0.1 }
formulation.use = "z4c"
gauge = { lapse.use = "1+log", shift.use = "gamma-driver" }
initial_data = { use = "gauge-wave", amplitude = 0.01, wavevector = [0.0625, 0.0625, 0.0625], shifted = true }
boundary.use = "periodic"
time = { until = 0.003, step = 1e-4 }
`;
writeFileSync(join(folder, 'bench.toml'), UNIFORM);
const problems = {
  uniform: [],
  refined: ['grid.points=40', 'grid.refinement.boxes=[{levels=2, radius=2}]', 'time.until=0.0015'],
  particles: [
    'matter=[{use="vlasov", distribution="1e-9", particles=1_000_000, support={x=[-8, 8], y=[-8, 8], z=[-8, 8]}}]',
    'time.until=0.0008',
  ],
};
const quiet = ['output.checkpoint.enabled=false', 'output.report.enabled=false'];

function performanceOf(launcher, threads) {
  const [program, ...args] = [
    ...launcher,
    ...[process.execPath, LAPSE, 'run', 'bench.toml', '--json', '--threads', String(threads)],
    ...[...problems[kind], ...quiet].flatMap((setting) => ['--set', setting]),
  ];
  const output = execFileSync(program, args, { cwd: folder, encoding: 'utf8', stdio: 'pipe' });
  return JSON.parse(output).performance;
}

try {
  const mpirun = [
    'mpirun --allow-run-as-root --oversubscribe --bind-to none -np 2',
    '--mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo',
  ].flatMap((words) => words.split(' '));
  const rows = Array.from({ length: Number(rounds) }, () => {
    const [threads, ranks] = [performanceOf([], 2), performanceOf(mpirun, 1)];
    return {
      'two threads': Math.round(threads.updates_per_second),
      'two ranks': Math.round(ranks.updates_per_second),
      ratio: Number((ranks.updates_per_second / threads.updates_per_second).toFixed(3)),
      'MiB of one process': Math.round(threads.peak_memory_bytes / 2 ** 20),
      'MiB of the first rank': Math.round(ranks.peak_memory_bytes / 2 ** 20),
    };
  });
  console.table(rows);
  const ratios = rows.map(({ ratio }) => ratio).sort((a, b) => a - b);
  console.log(`median ratio ${ratios[Math.floor(ratios.length / 2)]}`);
} finally {
  rmSync(folder, { recursive: true });
}
