import { formula, symbol } from '@lapse/tensor';
import { afterAll, describe, expect, test } from 'vitest';
import { entry, runOnce, scratch } from '../src/index.js';
import { createEngine } from '../src/node.js';

/** A double as a whole number of 2^−300. */
const fixed = (value) => BigInt(value * 2 ** 300);
const ONE = fixed(1);

describe.each(['native', 'wasm'])('double-double on the %s back end', (backend) => {
  const engine = createEngine({ backend: backend === 'wasm' ? backend : 'auto', threads: 1 });
  afterAll(() => engine.close());

  test.skipIf(engine.backend !== backend)('agrees with exact arithmetic to 31 digits', () => {
    const cases = [
      ['u / 6 - 3/7 + c', (u, c) => u / 6n - (3n * ONE) / 7n + c],
      ['kept * (u - c)', (u, c) => (((u * u) / ONE / 3n) * (u - c)) / ONE],
      ['1 / (u + c^2)', (u, c) => (ONE * ONE) / (u + (c * c) / ONE)],
      ['sqrt(u)^3 * sqrt(u)', (u) => (u * u) / ONE],
      ['abs(-u) + max(u, c) - min(u, c)', (u, c) => 2n * u - c],
      ['less(u, u + 1e-25, 1/3, 0)', () => ONE / 3n],
    ];
    const [points, names] = [7, { u: entry('from', 0), c: symbol('c'), kept: scratch(0) }];
    const [from, fromLow, to, toLow] = [0, 1, 2, 3].map(() => engine.allocate(64));
    for (let at = 0; at < points; at++) {
      from.values[at] = 1 + Math.sin(at) / 2;
      fromLow.values[at] = Math.cos(at) * 1e-17;
    }
    const passes = [
      { assignments: [[scratch(0), formula('u^2 / 3', names)]] },
      { assignments: cases.map(([text], at) => [entry('to', at), formula(text, names)]) },
    ];
    const scalars = { c: 0.3, 'c.low': 1e-18 };
    const routine = engine.routine({ name: 'cases', precision: 'double-double', passes }, scalars);
    const arrays = Object.fromEntries(
      Object.entries({ from, 'from.low': fromLow, to, 'to.low': toLow }).map(([name, storage]) => [
        name,
        { storage, start: 0, strides: [8, 1, 0, 0] },
      ]),
    );
    runOnce(engine, [[{ routine, size: [points, 1, 1], arrays }]]);
    cases.forEach(([text, exact], row) => {
      for (let at = 0; at < points; at++) {
        const wanted = exact(
          fixed(from.values[at]) + fixed(fromLow.values[at]),
          fixed(0.3) + fixed(1e-18),
        );
        const found = fixed(to.values[8 * row + at]) + fixed(toLow.values[8 * row + at]);
        expect(Math.abs(Number(found - wanted) / 2 ** 300), text).toBeLessThan(3e-31);
      }
    });
  });
});
