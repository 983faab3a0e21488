import { crossing, error, reduce } from '@lapse/analysis';
import { constraintPreserving, periodic, sommerfeld } from '@lapse/boundaries';
import { withSetup } from '@lapse/cli';
import { equations, Evolution } from '@lapse/core';
import { z4c } from '@lapse/formulations';
import { gammaDriver, maximal, onePlusLog, zeroShift } from '@lapse/gauges';
import { cartesian } from '@lapse/grids';
import { brillLindquist, flat } from '@lapse/initial-data';
import { observer } from '@lapse/perturbations';
import { coordinates, field, multiply, ZERO } from '@lapse/tensor';
import { describe, expect, test } from 'vitest';
import { givenAs, oneThread, resultsOf } from './support.js';

const turn = [multiply(-1 / 50, coordinates[1]), multiply(1 / 50, coordinates[0]), ZERO];

// The wave equation in turning coordinates, with a vector that follows the gradient: so first,
// second and upwinded derivatives take part, and the parities of components.
const wave = givenAs(
  'formulation',
  equations({ turn })`
    fields u, v, w_i
    export beta^i = turn^i
    dt(u) = beta^i d_i(u) + v
    dt(v) = beta^i d_i(v) + delta^ij d_ij(u)
    dt(w_i) = Lie(beta, w_i) + d_i(v)
  `,
);

// Two pulses start at ±(0.8, 0.4, 0) and spread out.
const pulses = givenAs(
  'initial_data',
  equations({ turn })`
    X = x cos(t / 50) - y sin(t / 50)
    Y = x sin(t / 50) + y cos(t / 50)
    p = sqrt((X - 0.8)**2 + (Y - 0.4)**2 + z**2)
    q = sqrt((X + 0.8)**2 + (Y + 0.4)**2 + z**2)
    f = ((p - t) exp(-(p - t)**2 / 4) + (p + t) exp(-(p + t)**2 / 4)) / p
      + ((q - t) exp(-(q - t)**2 / 4) + (q + t) exp(-(q + t)**2 / 4)) / q
    export u = f
    export v = d_t(f) - turn^i d_i(f)
    export w_i = d_i(f)
  `,
);

const quarter = (points) => ({
  points: [2 * points, points, points],
  mirrors: ['z'],
  half_turn: true,
});

const problemOn = (grid, until, rest = {}) => ({
  grid: cartesian({ upper: 5, shells: { radius: 15 }, ...grid }),
  formulation: wave,
  initialData: pulses,
  boundary: sommerfeld(),
  time: { until, courant: 0.4 },
  ...rest,
});

const withEvolution = (problem, use, options = {}) =>
  withSetup(problem, { ...oneThread, ...options }, async (setup) => use(new Evolution(setup)));

const PROBES = [
  [1, -2, 0.5],
  [-6, 3, -2],
  [4, -4, 4.1],
  [0.3, -1, -8],
];

const probed = (problem, options) =>
  withEvolution(
    problem,
    async (evolution) => {
      const at = evolution.domain.interpolator([field('w_x'), field('w_y', [0, 0, 1, 0])]);
      await evolution.run();
      return at(PROBES, evolution.time).flat();
    },
    options,
  );

describe('pulses that pass from the box into the shells', () => {
  test('converge at fourth order', async () => {
    const errors = [];
    for (const points of [12, 18]) {
      const grid = { ...quarter(points), shells: { radius: 15, points } };
      const analysis = { scalar: error({ of: 'u' }), vector: error({ of: 'w_y' }) };
      errors.push(await resultsOf(problemOn(grid, 6, { analysis })));
    }
    for (const name of ['scalar', 'vector']) {
      expect(errors[1][name]).toBeLessThan(1e-3);
      expect(Math.log(errors[0][name] / errors[1][name]) / Math.log(1.5)).toBeGreaterThan(3.5);
    }
  });

  test('leave through the outer sphere', async () => {
    const analysis = { left: reduce({ of: 'abs(v)', operation: 'max' }) };
    const { left } = await resultsOf(problemOn(quarter(10), 30, { analysis }));
    // A reflection would be back at the centre now, with a height near 1.
    expect(left).toBeLessThan(0.1);
  });

  test('are the same with symmetries, and on WebAssembly', async () => {
    const whole = await probed(problemOn({ points: 20 }, 3));
    const reduced = await probed(problemOn(quarter(10), 3), { backend: 'wasm' });
    expect(Math.min(...whole.map(Math.abs))).toBeGreaterThan(1e-5);
    whole.forEach((value, at) => expect(reduced[at]).toBeCloseTo(value, 11));
  });

  test('resume bit for bit from a refined box, on other threads', async () => {
    const grid = { ...quarter(12), refinement: { boxes: [{ levels: 1, radius: 1.7 }] } };
    const resume = await withEvolution(problemOn(grid, 1), async (evolution) => {
      await evolution.run();
      return evolution.save();
    });
    const unbroken = await probed(problemOn(grid, 2));
    expect(await probed(problemOn(grid, 2), { resume, threads: 2 })).toEqual(unbroken);
  });
});

test('around a black hole, the preserving sphere sends in far less than Sommerfeld', async () => {
  const violation = async (boundary) => {
    const problem = {
      grid: cartesian({ upper: 10, points: 10, mirrors: ['x', 'y', 'z'], shells: { radius: 30 } }),
      formulation: z4c(),
      gauge: { lapse: onePlusLog(), shift: gammaDriver() },
      initialData: brillLindquist(),
      boundary,
      time: { until: 3, courant: 0.4 },
      analysis: { theta: reduce({ of: 'abs(Theta) max(r - 22, 0)', operation: 'max' }) },
    };
    return (await resultsOf(problem, { backend: 'wasm' })).theta;
  };
  expect(
    (await violation(sommerfeld())) / (await violation(constraintPreserving())),
  ).toBeGreaterThan(20);
});

test('box and shells together have the volume of the ball', async () => {
  const analysis = { volume: reduce({ of: '1', operation: 'integral' }) };
  const { volume } = await resultsOf(problemOn(quarter(12), 0, { analysis }));
  expect(volume / ((4 / 3) * Math.PI * 15 ** 3)).toBeCloseTo(1, 2);
});

test('probes along the x axis run out to the boundary', async () => {
  const analysis = {
    edge: observer({ of: 'x + u', at: 'outer' }),
    ring: crossing({ of: 'r - 12.3' }),
  };
  const { edge, ring } = await resultsOf(problemOn(quarter(12), 0, { analysis }));
  expect(edge).toBeCloseTo(15, 9);
  expect(ring).toBeCloseTo(12.3, 9);
});

test.each([
  ['give a radius of at least 13.26', { shells: { radius: 10 } }, {}],
  ['centred on the origin', { lower: -4 }, {}],
  ['not stretched', { stretch: 3 }, {}],
  ['a sphere cannot be periodic', {}, { boundary: periodic() }],
  [
    'lapse "maximal" works on a box only',
    {},
    { formulation: z4c(), initialData: flat(), gauge: { lapse: maximal(), shift: zeroShift() } },
  ],
])('shells are refused: %s', async (message, grid, rest) => {
  await expect(resultsOf(problemOn({ points: 20, ...grid }, 1, rest))).rejects.toThrow(message);
});
