// Times variants of the benchmark against the plain one, on one thread.
//
//   node bench/variants.js [ROUNDS]
import { fileURLToPath } from 'node:url';
import { bench, compareInTurns } from './turns.js';

const plugin = fileURLToPath(new URL('outside-gauge.js', import.meta.url));
const variant = (name, ...flags) => ({
  name,
  measure: () => bench(['--threads', '1', ...flags]).updates_per_second,
  against: ['plain'],
});

compareInTurns(
  [
    variant('outside gauge', '--plugin', plugin, '--lapse', 'outside-1+log'),
    variant('plain'),
    variant('sommerfeld', '--boundary', 'sommerfeld'),
    variant('160³', '--points', '160'),
  ],
  Number(process.argv[2] ?? 3),
);
