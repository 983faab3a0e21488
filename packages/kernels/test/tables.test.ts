import { add, constant, multiply } from '@lapse/tensor';
import { expect, onTestFinished, test } from 'vitest';
import { entry, rowWidth, runOnce, scratch, span, tablePass, tableView } from '../src/index.js';
import { createEngine } from '../src/node.js';

test.for(['native', 'wasm'])(
  '%s points add to rows of their choice, and read them',
  (backend, { skip }) => {
    const engine = createEngine({ backend: backend === 'wasm' ? backend : 'auto', threads: 1 });
    onTestFinished(() => engine.close());
    if (engine.backend !== backend) skip();
    const [count, width] = [301, rowWidth(5)];
    const [table, points] = [engine.allocate(8 * width), engine.allocate(6 * count)];
    const rowOf = (point) => (3 * point) % 7;
    points.values.set(span(0, count - 1).map(rowOf));
    const [rows, values] = [
      [0, 1].map((n) => ({ start: scratch(n), weight: scratch(2 + n) })),
      span(4, 8).map(scratch),
    ];
    const locate = [
      ...rows.map(({ start }, n) => [start, multiply(width, add(entry('points', 0), n))]),
      ...rows.map(({ weight }, n) => [weight, constant([1, 0.5][n])]),
    ];
    const run = (...passes) =>
      runOnce(engine, [
        [
          {
            routine: engine.routine({ name: 'rows', passes: [{ assignments: locate }, ...passes] }),
            size: [count, 1, 1],
            arrays: {
              table: tableView(table),
              points: { storage: points, start: 0, strides: [count, 1, 0, 0] },
            },
          },
        ],
      ]);
    const adding = [
      { assignments: values.map((value, at) => [value, constant(at + 1)]) },
      tablePass({ kind: 'add', table: 'table', rows, values }),
    ];

    expect(run(...adding)).toBe(true);
    const totals = [43, 64.5, 64.5, 64.5, 64.5, 64.5, 64.5, 21.5];
    expect([...table.values]).toEqual(
      totals.flatMap((total) => [1, 2, 3, 4, 5, 0, 0, 0].map((n) => n * total)),
    );

    run(tablePass({ kind: 'read', table: 'table', rows, values }), {
      assignments: values.map((value, at) => [entry('points', at + 1), value]),
    });
    expect([...points.values.subarray(5 * count)]).toEqual(
      span(0, count - 1).map((point) => 5 * (totals[rowOf(point)] + totals[rowOf(point) + 1] / 2)),
    );

    for (const outside of [-1, 7, NaN]) {
      points.values[5] = outside;
      expect(run(...adding)).toBe(false);
    }
  },
);
