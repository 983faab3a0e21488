// Compares the example kerr-modes with Leaver's continued fraction, for all s, l ≤ 4, m and n ≤ 1.
// Usage: npx tsx bench/kerr-modes.js [a] [stride] [offset], to take only every stride-th mode.
// With "mixed" for a, each mode has its own spin, and the spins fill 0 ≤ a < 0.9 evenly.
import { runFile } from '@lapse/cli';
import { span } from '@lapse/kernels';
import { leaver } from '../test/leaver.ts';

const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;
const TOLERANCES = [1e-8, 1e-6];

const [spin = '0.9', stride = 1, offset = 0] = process.argv.slice(2);
const spinOf = (at) =>
  spin === 'mixed' ? Math.floor(900 * ((at * GOLDEN_RATIO) % 1)) / 1000 : Number(spin);
const modes = span(-2, 2)
  .flatMap((s) =>
    span(Math.abs(s), 4).flatMap((l) =>
      span(-l, l).flatMap((m) => [0, 1].map((n) => ({ s, l, m, n }))),
    ),
  )
  .map((mode, at) => ({ ...mode, a: spinOf(at) }))
  .filter((_, at) => at % Number(stride) === Number(offset));

/** NaN if the run fails, so that the scan goes on. */
async function frequencyOf(mode) {
  const settings = Object.entries(mode).map(([name, value]) => [`params.${name}`, value]);
  try {
    const { results } = await runFile('kerr-modes', Object.fromEntries(settings), { threads: 1 });
    return results.frequency;
  } catch ({ message }) {
    console.log(message);
    return [NaN, NaN];
  }
}

const worst = [0, 0];
let slowest = 0;
for (const mode of modes) {
  const before = process.cpuUsage();
  const frequency = await frequencyOf(mode);
  const seconds = process.cpuUsage(before).user / 1e6;
  const error = Math.hypot(...leaver(mode).map((part, at) => part - frequency[at]));
  console.log(JSON.stringify(mode), `error ${error.toExponential(0)}, ${seconds.toFixed(1)} s`);
  worst[mode.n] = Math.max(worst[mode.n], error);
  slowest = Math.max(slowest, seconds);
}

console.log(`${modes.length} modes, the slowest in ${slowest.toFixed(1)} s`);
worst.forEach((error, n) => console.log(`largest error for n = ${n}: ${error.toExponential(0)}`));
if (!worst.every((error, n) => error < TOLERANCES[n])) process.exitCode = 1;
