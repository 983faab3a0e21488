import { error, point, punctures, reduce } from '@lapse/analysis';
import { periodic, sommerfeld } from '@lapse/boundaries';
import { equations } from '@lapse/core';
import { z4c } from '@lapse/formulations';
import { gammaDriver, onePlusLog } from '@lapse/gauges';
import { axisymmetric, cartesian } from '@lapse/grids';
import { brillLindquist } from '@lapse/initial-data';
import { describe, expect, test } from 'vitest';
import { backends, resultsOf } from './support.js';
import { formulationOf, dataOf, leaving, evolved, bitsOf } from './refined-problems.js';

describe('boxes that follow the shift', () => {
  // Two points circle each other as their distance from the origin goes as 1 − 0.9 sin(t).
  const swirl = formulationOf(equations`
    fields u
    shrink = 0.9 cos(t) / (1 - 0.9 sin(t))
    export beta^i = shrink x^i - swirl^i
    swirl^i = delta^ij (x d_j(y) - y d_j(x))
    dt(u) = 0.3 d_x(u) + 0.2 d_y(u)
  `);
  const start = [
    [2, 0, 0],
    [-2, 0, 0],
  ];
  const k = Math.PI / 6;
  const radius = 2 * (1 - 0.9 * Math.sin(3));
  const missOf = ([x, y]) => Math.hypot(x - radius * Math.cos(3), y - radius * Math.sin(3));
  const problem = (points) => ({
    grid: cartesian({
      upper: 6,
      points: [points, points, 1],
      refinement: {
        boxes: start.map((centre) => ({ centre, levels: 2, radius: 0.75, follow: true })),
        regrid_steps: 1,
      },
    }),
    formulation: swirl,
    initialData: dataOf(equations({ k })`export u = sin(k (x + 0.3 t)) cos(k (y + 0.2 t))`),
    boundary: periodic(),
    time: { until: 3, step: 2 / points },
    analysis: {
      error: error({ of: 'u' }),
      boxes: punctures(),
      free: punctures({ positions: start }),
      volume: reduce({ of: '1', operation: 'integral', every: 0 }),
    },
  });

  test('merge and split, count each volume once, and give the exact tracks', async () => {
    const figures = [];
    const { results, layouts, saved } = await evolved(problem(32), {}, ({ events }) =>
      events.on('figure', (figure) => figures.push(figure)),
    );
    const coversOrigin = layouts.map((patches) =>
      patches.some(([level, x0, x1, y0, y1]) => level === 2 && x0 * x1 < 0 && y0 * y1 < 0),
    );
    expect(coversOrigin.filter((covers, at) => covers !== coversOrigin[at - 1])).toEqual([
      false,
      true,
      false,
    ]);
    for (const volume of saved.series.volume.values) expect(volume).toBeCloseTo(12 ** 3, 8);
    expect(missOf(results.boxes_1)).toBeLessThan(1e-6);
    expect(results.boxes_separation).toBeCloseTo(2 * radius, 5);
    expect(results.boxes_orbits).toBeCloseTo(3 / (2 * Math.PI), 6);
    expect(figures.map(({ curves, x, y }) => [curves.length, x.label, y.label])).toEqual([
      [2, 'x', 'y'],
      [2, 'x', 'y'],
    ]);
  });

  test('keep fourth order, and tracks without boxes have second', async () => {
    const [coarse, fine] = [await resultsOf(problem(32)), await resultsOf(problem(48))];
    const order = (errorOf) => Math.log(errorOf(coarse) / errorOf(fine)) / Math.log(48 / 32);
    expect(order(({ error }) => error)).toBeGreaterThan(3.7);
    expect(order(({ free_1 }) => missOf(free_1))).toBeGreaterThan(1.8);
  });
});

describe('a half turn with a mirror in z gives the values of the whole grid', () => {
  const lumps = dataOf(equations`
    f = exp(-(x - 1)**2 - (y - 0.4)**2 - z**2) + exp(-(x + 1)**2 - (y + 0.4)**2 - z**2)
    export u = f
    export w_i = d_i(f)
  `);
  const nests = (...signs) => ({
    boxes: signs.map((sign) => ({ centre: [sign, 0.4 * sign, 0], levels: 2, radius: 0.5 })),
  });
  const analysis = {
    mixed: point({ of: 'd_y(w_z)', at: [-1.1, -0.3, -0.2] }),
    vector: point({ of: 'w_x', at: [0.9, -0.1, 0.3] }),
    lopsided: reduce({ of: 'w_x (1 + x + y + z)', operation: 'integral' }),
  };
  test.each([
    ['when uniform', {}, {}],
    ['with points on the planes', { centring: 'vertex' }, { centring: 'vertex' }],
    ['when refined', { refinement: nests(1, -1) }, { refinement: nests(1) }],
  ])('%s', async (_, wholeOptions, quarterOptions) => {
    const on = (options) =>
      resultsOf(
        leaving(cartesian({ upper: 4, spacing: 0.4, ...options }), {
          initialData: lumps,
          analysis,
          time: { until: 1 },
        }),
      );
    const whole = await on(wholeOptions);
    const quarter = await on({ half_turn: true, mirrors: ['z'], ...quarterOptions });
    for (const name of Object.keys(analysis)) {
      expect(Math.abs(whole[name])).toBeGreaterThan(1e-3);
      expect(quarter[name]).toBeCloseTo(whole[name], 10);
    }
  });

  test('data that lack it are refused', async () => {
    const initialData = dataOf(equations`export u = exp(-(x - 1)**2 - y**2 - z**2)`);
    const grid = cartesian({ upper: 4, spacing: 0.4, half_turn: true });
    await expect(resultsOf(leaving(grid, { initialData, analysis: {} }))).rejects.toThrow(
      /half turn about the z axis, but the initial u/,
    );
  });
});

test('a binary resumed across regrids equals the unbroken run bit for bit, on any number of threads', async () => {
  const centre = [0.78, 0.47, 0];
  const until = (steps) => ({
    grid: cartesian({
      upper: 6,
      spacing: 0.6,
      half_turn: true,
      mirrors: ['z'],
      refinement: { boxes: [{ centre, levels: 2, radius: 0.6, follow: true }], regrid_steps: 3 },
    }),
    formulation: z4c(),
    gauge: { lapse: onePlusLog(), shift: gammaDriver() },
    initialData: brillLindquist({
      holes: [1, -1].map((sign) => ({ mass: 0.5, position: centre.map((x) => sign * x) })),
    }),
    boundary: sommerfeld(),
    time: { until: steps / 4, step: 1 / 4 },
    analysis: { punctures: punctures() },
  });
  const unbroken = await evolved(until(20));
  const { saved } = await evolved(until(4));
  const resumed = await evolved(until(20), { resume: saved, threads: 3 });
  expect(resumed.layouts.at(-1)).not.toEqual(resumed.layouts[0]);
  expect(bitsOf(resumed)).toBe(bitsOf(unbroken));
  expect(resumed.results).toEqual(unbroken.results);
});

describe('an error estimate', () => {
  const refinement = { error: { levels: 3, tolerance: 3e-6, fields: ['u'] }, subcycling: 2 };
  const until = (end) =>
    leaving(axisymmetric({ radius: 10, points: 30, equatorial: true, refinement }), {
      time: { until: end, courant: 0.5 },
    });

  test.each(backends)(
    'moves its boxes with the pulse, and resumes bit for bit on %s',
    async (backend) => {
      const stopping = new AbortController();
      const stopped = await evolved(until(2), { backend, signal: stopping.signal }, ({ events }) =>
        events.on('step', ({ steps }) => steps === 5 && stopping.abort()),
      );
      const unbroken = await evolved(until(2), { backend });
      const resumed = await evolved(until(2), { backend, resume: stopped.saved, threads: 2 });
      expect(resumed.layouts.at(-1)).not.toEqual(resumed.layouts[0]);
      expect(bitsOf(resumed)).toBe(bitsOf(unbroken));
      const uniform = await resultsOf(
        { ...until(2), grid: axisymmetric({ radius: 10, points: 30, equatorial: true }) },
        { backend },
      );
      expect(unbroken.results.error).toBeLessThan(uniform.error / 10);
    },
  );
});
