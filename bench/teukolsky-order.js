// The order at which a Teukolsky wave approaches the exact waveform on its sphere.
// After `npm run build`: node bench/teukolsky-order.js [box|shells] [POINTS...]
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runFile } from '@lapse/cli';
import { exactWave } from './teukolsky-exact.js';

const GRIDS = {
  box: { example: 'teukolsky-wave', radius: 60, standard: [40, 50, 64] },
  shells: { example: 'teukolsky-shells', radius: 80, standard: [12, 16, 20] },
};
const [grid = 'box', ...given] = process.argv.slice(2);
const { example, radius, standard } = GRIDS[grid];
const exact = exactWave({ amplitude: 1e-7, width: 10, power: 10 });
const resolutions = given.length > 0 ? given.map(Number) : standard;

let previous;
for (const points of resolutions) {
  const directory = mkdtempSync(join(tmpdir(), 'lapse-teukolsky-'));
  const began = process.cpuUsage();
  const settings = { 'params.points': points, 'params.radius': radius };
  const { results } = await runFile(example, settings, { directory, threads: 1 });
  const table = readFileSync(
    join(directory, `kuibit/waves/mp_psi4_l2_m2_r${radius}.00.asc`),
    'utf8',
  );
  rmSync(directory, { recursive: true });

  const rows = table
    .trim()
    .split('\n')
    .map((line) => line.split('\t').map(Number));
  const misses = rows.map(([time, re]) => radius * re - exact.psi4(time, radius));
  const error =
    Math.hypot(...misses) / Math.hypot(...rows.map(([time]) => exact.psi4(time, radius)));
  const order = previous && Math.log(previous.error / error) / Math.log(points / previous.points);
  const { radiated_energy, psi4_peak, psi4_peak_time } = results;
  const seconds = process.cpuUsage(began).user / 1e6;
  console.log({ points, error, order, radiated_energy, psi4_peak, psi4_peak_time, seconds });
  previous = { points, error };
}
