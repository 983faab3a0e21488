/** Holds a compiled back end to the interpreter. */
import { flatValues, type Problem } from '@lapse/core';
import {
  Differences,
  entry,
  ghostWidth,
  runOnce,
  stencilPasses,
  type Assignment,
  type Engine,
} from '@lapse/kernels';
import { constant, evaluate, evaluator, ZERO, type Expr } from '@lapse/tensor';
import { seededRandom } from './random.js';
import { symbolicSetup } from './symbolic.js';

export interface Comparison {
  readonly order?: number;
  /** Points in the row; one that is no multiple of the vector length tests the remainder. */
  readonly width?: number;
  readonly seed?: number;
  /** Values of components about which to vary, in place of their flat ones. */
  readonly around?: Readonly<Record<string, number>>;
}

const PLACE = { x: 0.7, y: 0.4, z: 0.9, t: 0.3 };
const SPACING = [0.5, 0.6, 0.7];
const VARIATION = 0.1;

/**
 * The largest gap, relative to 1 + |value|, between the engine and the interpreter over a system's
 * right-hand sides and projections, on a row of randomly curved data.
 */
export function backendGap(problem: Problem, engine: Engine, comparison: Comparison = {}): number {
  const { order = 4, width = 13, seed = 1, around = {} } = comparison;
  const { system } = symbolicSetup(problem);
  const names = [...system.rates.keys()];
  const roots = [
    ...system.rates.values(),
    ...system.projections.values(),
    ...system.limits.values(),
  ];
  const valueAt = (name: string, offset: readonly number[]): Expr =>
    entry('state', names.indexOf(name), offset);
  const differences = new Differences({ order, spacing: SPACING.map(constant), valueAt });

  const ghosts = ghostWidth(order);
  const [nx, ny] = [width + 2 * ghosts, 1 + 2 * ghosts];
  const strides = [nx * ny * ny, 1, nx, nx * ny] as const;
  const start = ghosts * (1 + nx + nx * ny);
  const [state, result] = [names.length * strides[0], roots.length * width].map((length) =>
    engine.allocate(length),
  );
  const flat = flatValues(system);
  const middles = evaluate(
    names.map((name) => flat.get(name) ?? ZERO),
    PLACE,
  ).map((value, at) => around[names[at]] ?? value);
  const random = seededRandom(seed);
  state.values.set(
    state.values.map((_, at) => middles[Math.floor(at / strides[0])] + VARIATION * random()),
  );

  const { passes, values } = stencilPasses(roots, differences);
  const assignments = values.map((value, at): Assignment => [entry('result', at), value]);
  const routine = engine.routine(
    { name: 'comparison', passes: [...passes, { assignments }] },
    PLACE,
  );
  const arrays = {
    state: { storage: state, start, strides },
    result: { storage: result, start: 0, strides: [width, 1, 0, 0] as const },
  };
  runOnce(engine, [[{ routine, size: [width, 1, 1], arrays }]]);

  const { inputs, run } = evaluator(roots.map((root) => differences.inline(root)));
  let gap = 0;
  for (let point = 0; point < width; point++) {
    const given = inputs.map((leaf) =>
      leaf.op === 'element'
        ? state.values[leaf.index.reduce((at, count, n) => at + count * strides[n], start + point)]
        : PLACE[leaf.name as keyof typeof PLACE],
    );
    run(given).forEach((expected, at) => {
      gap = Math.max(
        gap,
        Math.abs(result.values[at * width + point] - expected) / (1 + Math.abs(expected)),
      );
    });
  }
  for (const held of [state, result, routine]) held.free();
  return gap;
}
