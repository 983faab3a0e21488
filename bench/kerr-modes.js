// Compares the example kerr-modes with Leaver's continued fraction, for all s, l ≤ 4, m and n ≤ 1.
// Usage: npx tsx bench/kerr-modes.js [a] [stride] [offset], to take only every stride-th mode.
import { runFile } from '@lapse/cli';
import { span } from '@lapse/kernels';
import { leaver } from '../test/leaver.ts';

const [a = 0.9, stride = 1, offset = 0] = process.argv.slice(2).map(Number);
const modes = span(-2, 2).flatMap((s) =>
  span(Math.abs(s), 4).flatMap((l) =>
    span(-l, l).flatMap((m) => [0, 1].map((n) => ({ s, l, m, n, a }))),
  ),
);

for (const mode of modes.filter((_, at) => at % stride === offset)) {
  const settings = Object.entries(mode).map(([name, value]) => [`params.${name}`, value]);
  const before = process.cpuUsage();
  const { results } = await runFile('kerr-modes', Object.fromEntries(settings), { threads: 1 });
  const seconds = process.cpuUsage(before).user / 1e6;
  const error = Math.hypot(...leaver(mode).map((part, at) => part - results.frequency[at]));
  console.log(JSON.stringify(mode), `error ${error.toExponential(0)}, ${seconds.toFixed(1)} s`);
  if (!(error < (mode.n ? 1e-6 : 1e-8))) process.exitCode = 1;
}
