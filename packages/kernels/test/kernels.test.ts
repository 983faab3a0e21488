import { advect, constant, evaluate, field, formula } from '@lapse/tensor';
import { afterAll, describe, expect, test } from 'vitest';
import {
  Differences,
  entry,
  neighbourPasses,
  POSITION,
  runOnce,
  scratch,
  span,
} from '../src/index.js';
import { createEngine } from '../src/node.js';

describe.each(['native', 'wasm'])('the %s back end', (backend) => {
  const engine = createEngine({ backend: backend === 'wasm' ? backend : 'auto', threads: 1 });
  afterAll(() => engine.close());
  const missing = engine.backend !== backend;

  const mapRow = (values, inputs, watched = false, earlier = []) => {
    const [from, to] = [inputs.length, (inputs.length + 1) * values.length].map((n) =>
      engine.allocate(n),
    );
    from.values.set(inputs);
    const assignments = values.map((value, at) => [entry('to', at), value]);
    const routine = engine.routine({ name: 'map', passes: [...earlier, { assignments, watched }] });
    const view = (storage) => ({ storage, start: 0, strides: [inputs.length + 1, 1, 0, 0] });
    const call = {
      routine,
      size: [inputs.length, 1, 1],
      origin: [5, 0, 0],
      arrays: { from: view(from), to: view(to) },
    };
    return { finite: runOnce(engine, [[call]]), outputs: [...to.values] };
  };
  const u = entry('from', 0);

  test.skipIf(missing)(
    'has every function of the interpreter, and writes nothing past a row',
    () => {
      const unary = [
        'sin',
        'cos',
        'tan',
        'exp',
        'log',
        'sqrt',
        'asin',
        'acos',
        'atan',
        'sinh',
        'cosh',
        'tanh',
        'asinh',
        'atanh',
      ];
      const others = [
        'abs(u - 0.5)',
        '1 / u',
        'u^0.3',
        'u^(-1/3)',
        '(1e200 * u)^(-1/3)',
        'atan2(u, 0.3)',
        'min(u, 0.5)',
        'max(u, 0.5)',
        'less(u, 0.4, u, -u)',
      ];
      const values = [...unary.map((name) => `${name}(u)`), ...others].map((text) =>
        formula(text, { u }),
      );
      const inputs = span(1, 11).map((n) => n / 12);
      const { outputs } = mapRow(values, inputs);
      values.forEach((value, at) => {
        inputs.forEach((input, n) =>
          expect(outputs[12 * at + n] / evaluate([value], () => input)[0] || 1).toBeCloseTo(1, 13),
        );
        expect(outputs[12 * at + 11]).toBe(0);
      });
      expect(outputs.every(Number.isFinite)).toBe(true);
    },
  );

  test.skipIf(missing)('counts positions across the pieces of a long row', () => {
    const { outputs } = mapRow([POSITION[0]], Array(700).fill(0));
    expect(outputs.slice(0, 700)).toEqual(span(5, 704));
  });

  test.skipIf(missing)('knows the positions of neighbours along a row', () => {
    const square = formula('i * i', { i: POSITION[0] });
    const { passes, values } = neighbourPasses(0, [(at) => at(square, -2)], 2, () => scratch(0));
    const { outputs } = mapRow(values, Array(9).fill(0), false, passes);
    expect(outputs.slice(0, 9)).toEqual(span(3, 11).map((i) => i * i));
  });

  test.skipIf(missing)(
    'reports a NaN in any lane, even through max, but none beyond the row',
    () => {
      const values = [formula('max(log(u), -1)', { u }), formula('1 / u', { u })];
      expect(mapRow(values, [1, 2, 3, 4, 5], true).finite).toBe(true);
      for (const at of span(0, 4))
        expect(mapRow(values, [1, 2, 3, 4, 5].with(at, -1), true).finite).toBe(false);
    },
  );

  test.skipIf(missing)('refuses a call that would leave its array', () => {
    expect(() => mapRow([entry('from', 0, [1, 0, 0])], [1, 2, 3])).toThrow(
      'array "from" is too small',
    );
  });
});

describe.each([2, 4, 6, 8])('stencils of order %i', (order) => {
  const measuredOrder = (expr, exact, sides) => {
    const errorAt = (h) => {
      const valueAt = (_, [i, j]) => constant(Math.exp(i * h + 0.5 * j * h));
      const differences = new Differences({
        order,
        spacing: [h, h, h].map(constant),
        valueAt,
        sides,
      });
      return Math.abs(evaluate([differences.inline(expr)])[0] - exact);
    };
    const h = order * order * 0.003;
    return Math.log2(errorAt(h) / errorAt(h / 2));
  };
  const [dx, dxx, dxy] = [
    [1, 0, 0, 0],
    [2, 0, 0, 0],
    [1, 1, 0, 0],
  ].map((orders) => field('u', orders));

  test.each([
    ['centred', dx, 1],
    ['centred second', dxx, 1],
    ['mixed', dxy, 0.5],
    ['upwinded', advect(constant(2), dx), 2],
    ['upwinded backwards', advect(constant(-2), dx), -2],
    ['forward', dx, 1, [1, 0, 0]],
    ['backward second', dxx, 1, [-1, 0, 0]],
  ])('%s', (_, expr, exact, sides?) => {
    expect(Math.abs(measuredOrder(expr, exact, sides) - order)).toBeLessThan(0.7);
  });

  test('upwinding and dissipation damp the shortest wave', () => {
    const valueAt = (_, [i]) => constant((-1) ** i);
    const differences = new Differences({ order, spacing: [0.5, 1, 1].map(constant), valueAt });
    const rate = (velocity, strength) =>
      evaluate(
        differences.transport('u', 0, ...differences.transportFactors(0, velocity, strength)),
      ).reduce((a, b) => a + b);
    expect(rate(0, 0.3)).toBeCloseTo(-0.3 / 0.5, 12);
    expect(rate(1, 0)).toBeLessThan(0);
    expect(rate(-1, 0)).toBe(rate(1, 0));
  });
});
