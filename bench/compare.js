// Times Lapse and a peer in turns.
//
//   node bench/compare.js [--rounds N] PEER [ARGUMENT...]
//
// The peer gets OMP_NUM_THREADS, and must end its output with its updates per second.
// To hold Lapse's vectors to AVX2, set CC="cc -mno-avx512f".
import { parseArgs } from 'node:util';
import { bench, compareInTurns, outputOf } from './turns.js';

const { values, positionals } = parseArgs({
  options: { rounds: { type: 'string', default: '5' } },
  allowPositionals: true,
});
const [peer, ...peerArguments] = positionals;
if (!peer) throw new Error('give the command of the peer');

const ours = (flags) => () => bench(flags.split(' ')).updates_per_second;
const theirs = (threads) => () =>
  Number(outputOf(peer, peerArguments, { OMP_NUM_THREADS: threads }).trim().split(/\s/).at(-1));

compareInTurns(
  [
    { name: 'wasm', measure: ours('--backend wasm --threads 1'), against: ['peer'] },
    { name: 'peer', measure: theirs(1) },
    { name: 'native', measure: ours('--backend native --threads 1'), against: ['peer'] },
    {
      name: 'native, 2 threads',
      measure: ours('--backend native --threads 2'),
      against: ['native', 'peer, 2 threads'],
    },
    { name: 'peer, 2 threads', measure: theirs(2), against: ['peer'] },
  ],
  Number(values.rounds),
);
