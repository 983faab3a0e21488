/** Measures how fast one core can multiply and add, as the yardstick for kernels. */
import type { Compiler } from './compiler.js';
import { prelude } from './prelude.js';
import { openLibrary } from './runtime.js';

/** Enough independent chains to hide the latency, few enough for sixteen registers. */
const CHAINS = 12;
const ROUNDS = 10_000_000;
const TRIALS = 5;

/** Floating-point operations per second, the best of a few trials. */
export function measurePeak(compiler: Compiler, lanes: number): number {
  const chains = Array.from({ length: CHAINS }, (_, n) => `c${n}`);
  const source = `${prelude(lanes)}
double spin(double seed) {
  V a = lane_numbers() * seed, b = a + seed, ${chains.map((c, n) => `${c} = b * ${n + 2}.0`).join(', ')};
  for (Int round = 0; round < ${ROUNDS}; round++) { ${chains.map((c) => `${c} = v_fma(${c}, a, b);`).join(' ')} }
  V total = ${chains.join(' + ')};
  return total[0] + total[LANES - 1];
}`;
  const spin = openLibrary(compiler.build(source)).func('double spin(double)');
  const milliseconds = Array.from({ length: TRIALS }, () => {
    const start = performance.now();
    spin(0.01);
    return performance.now() - start;
  });
  return (2 * lanes * CHAINS * ROUNDS * 1000) / Math.min(...milliseconds);
}
