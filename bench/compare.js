// Times Lapse and a peer in turns, since the speed of a shared machine drifts.
//
//   node bench/compare.js [--rounds N] PEER [ARGUMENT...]
//
// The peer gets OMP_NUM_THREADS, and must end its output with its updates per second.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

const { values, positionals } = parseArgs({
  options: { rounds: { type: 'string', default: '5' } },
  allowPositionals: true,
});
const [peer, ...peerArguments] = positionals;
if (!peer) throw new Error('give the command of the peer');

const lapse = fileURLToPath(new URL('../packages/cli/bin/lapse.js', import.meta.url));
const outputOf = (program, args, env) =>
  execFileSync(program, args, {
    encoding: 'utf8',
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'ignore'],
  });
const ours = (flags) => () =>
  JSON.parse(outputOf(process.execPath, [lapse, 'bench', '--json', ...flags.split(' ')]))
    .performance.updates_per_second;
const theirs = (threads) => () =>
  Number(outputOf(peer, peerArguments, { OMP_NUM_THREADS: threads }).trim().split(/\s/).at(-1));

const cases = [
  { name: 'peer, 1 thread', measure: theirs(1), against: 0 },
  { name: 'native, 1 thread', measure: ours('--backend native --threads 1'), against: 0 },
  { name: 'native, 2 threads', measure: ours('--backend native --threads 2'), against: 1 },
  { name: 'peer, 2 threads', measure: theirs(2), against: 2 },
  { name: 'wasm, 1 thread', measure: ours('--backend wasm --threads 1'), against: 0 },
];
const rounds = Array.from({ length: Number(values.rounds) }, () =>
  cases.map(({ measure }) => measure()),
);
const sorted = (numbers) => numbers.toSorted((a, b) => a - b);
const median = (numbers) => sorted(numbers)[Math.floor(numbers.length / 2)];

console.table(
  cases.map(({ name, against }, at) => {
    const ratios = sorted(rounds.map((round) => round[at] / round[against]));
    return {
      name,
      'thousand updates/s': Math.round(median(rounds.map((round) => round[at])) / 1000),
      against: cases[against].name,
      ratio: median(ratios).toFixed(2),
      range: `${ratios[0].toFixed(2)} to ${ratios.at(-1).toFixed(2)}`,
    };
  }),
);
