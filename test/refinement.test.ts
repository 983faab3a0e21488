import { createHash } from 'node:crypto';
import { error, point, punctures, reduce } from '@lapse/analysis';
import { periodic, sommerfeld } from '@lapse/boundaries';
import { withSetup } from '@lapse/cli';
import { component, equations, Evolution, lowStorageRk4, rk4, sspRk3 } from '@lapse/core';
import { z4c } from '@lapse/formulations';
import { gammaDriver, onePlusLog } from '@lapse/gauges';
import { axisymmetric, cartesian, spherical } from '@lapse/grids';
import { brillLindquist } from '@lapse/initial-data';
import { ONE } from '@lapse/tensor';
import { describe, expect, test } from 'vitest';
import { backends, oneThread, resultsOf } from './support.js';

const formulationOf = (given) =>
  component({
    kind: 'formulation',
    name: 'given',
    description: '',
    create: () => ({ equations: given }),
  })();

const wave = formulationOf(equations`
  fields u, v, w_i
  dt(u) = v
  dt(v) = delta^ij d_ij(u)
  dt(w_i) = d_i(v)
`);

const dataOf = (given) =>
  component({
    kind: 'initial_data',
    name: 'given',
    description: '',
    create: () => ({ equations: given }),
  })();

/** A pulse that starts at the origin and leaves the boxes. */
const pulse = () =>
  dataOf(equations`
    f = ((r - t) exp(-(r - t)**2) + (r + t) exp(-(r + t)**2)) / (2 r)
    export u = f
    export v = d_t(f)
    export w_i = d_i(f)
  `);

const leaving = (grid, rest = {}) => ({
  grid,
  formulation: wave,
  initialData: pulse(),
  boundary: sommerfeld(),
  time: { until: 2, courant: 0.5 },
  analysis: { error: error({ of: 'u' }) },
  ...rest,
});

const orderOf = async (problemAt, points) => {
  const errors = [];
  for (const each of points) errors.push((await resultsOf(problemAt(each))).error);
  return Math.log(errors[0] / errors[1]) / Math.log(points[1] / points[0]);
};

describe('a pulse that crosses refinement boundaries converges at fourth order', () => {
  const boxes = [{ levels: 2, radius: 1 }];
  const line = (refinement) => (points) => spherical({ radius: 8, points, refinement });
  const adaptive = (points) => ({ error: { levels: 4, tolerance: 1e-6 * (64 / points) ** 6 } });
  test.each([
    ['in 1D', line({ boxes }), [64, 128]],
    ['with one time step for all levels', line({ boxes, subcycling: 0 }), [64, 128]],
    ['with two', line({ boxes, subcycling: 1 }), [64, 128]],
    ['with an error estimate', (points) => line(adaptive(points))(points), [64, 128]],
    ['in 2D', (points) => axisymmetric({ radius: 8, points, refinement: { boxes } }), [48, 72]],
    [
      'in 3D',
      (points) => cartesian({ upper: 6, points, mirrors: ['x', 'y', 'z'], refinement: { boxes } }),
      [24, 36],
    ],
  ])('%s', async (_, gridOf, points) => {
    expect(await orderOf((each) => leaving(gridOf(each)), points)).toBeGreaterThan(3.7);
  });
});

const evolved = (problem, options, use = () => {}) =>
  withSetup(problem, { ...oneThread, ...options }, async (setup) => {
    const evolution = new Evolution(setup);
    const layouts = [];
    const sample = setup.domain.sampler([ONE]);
    setup.events.on('step', () =>
      layouts.push(
        sample(0).map(({ level, coordinates }) => [
          level,
          ...coordinates.flatMap((x) => [x[0], x.at(-1)]),
        ]),
      ),
    );
    use(setup);
    const { results } = await evolution.run();
    return { results, layouts, saved: evolution.save() };
  });

const bitsOf = ({ saved }) =>
  Object.values(saved.domain)
    .reduce((hash, values) => hash.update(values), createHash('sha256'))
    .digest('hex');

describe('ghosts from the dense output', () => {
  // Nothing varies in space, so all levels agree only if their stages do.
  const growth = formulationOf(equations`
    fields u, mismatch
    dt(u) = 1 + u**2
    dt(mismatch) = d_x(u)
  `);
  test.each([
    ['rk4', rk4, 3.7],
    ['low-storage-rk4', lowStorageRk4, 3.7],
    ['ssp-rk3', sspRk3, 2.7],
  ])('keep the order of %s in time', async (_, integrator, order) => {
    const problemAt = (steps) => ({
      grid: cartesian({
        upper: 8,
        points: [16, 1, 1],
        refinement: { boxes: [{ levels: 2, radius: 1 }] },
      }),
      formulation: growth,
      boundary: periodic(),
      integrator: integrator(),
      time: { until: 1, step: 1 / steps },
      analysis: { error: reduce({ of: 'mismatch', operation: 'max_abs' }) },
    });
    expect(await orderOf(problemAt, [40, 80])).toBeGreaterThan(order);
  });
});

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

test('derivatives at the centre come from the finest level', async () => {
  const grid = spherical({
    radius: 8,
    points: 16,
    refinement: { boxes: [{ levels: 5, radius: 0.125 }] },
  });
  const { curvature } = await resultsOf(
    leaving(grid, {
      time: { until: 0 },
      analysis: { curvature: point({ of: 'delta^ij d_ij(u)' }) },
    }),
  );
  expect(curvature).toBeCloseTo(-6, 6);
});

describe('a stage hook', () => {
  const clock = component({
    kind: 'formulation',
    name: 'clock',
    description: 'Integrates a rate that a hook sets',
    create: () => ({
      equations: equations`
        fields u, rate
        dt(u) = rate
        dt(rate) = 0
      `,
      hook(domain, system) {
        const assign = domain.assigner(new Map([['rate', system.scalar('1 + u')]]));
        return { beforeStage: (_, time) => assign(time) };
      },
    }),
  })();
  const problem = (subcycling) => ({
    grid: cartesian({
      upper: 8,
      points: [16, 1, 1],
      refinement: { boxes: [{ levels: 2, radius: 1 }], subcycling },
    }),
    formulation: clock,
    boundary: periodic(),
    time: { until: 1 },
    analysis: { error: reduce({ of: 'u + 1 - exp(t)', operation: 'max_abs' }) },
  });

  test('works on all levels when they share a time step', async () => {
    expect((await resultsOf(problem(0))).error).toBeLessThan(1e-6);
  });

  test('is refused when they do not', async () => {
    await expect(resultsOf(problem(1))).rejects.toThrow(/set subcycling = 0/);
  });
});

test('the time step follows the greatest speed on any level', async () => {
  const formulation = formulationOf(equations`
    fields u
    dt(u) = 0
    export maxSpeed = 1 / r
  `);
  const grid = spherical({
    radius: 8,
    points: 16,
    refinement: { boxes: [{ levels: 2, radius: 1 }] },
  });
  const problem = { grid, formulation, boundary: sommerfeld(), time: { until: 1, courant: 1 } };
  // The spacing is 1/2, and the innermost point lies at r = 1/16.
  expect((await evolved(problem, { backend: 'wasm' })).saved.steps).toBe(32);
});

test('a value that is not finite is reported with its level', async () => {
  const grid = spherical({
    radius: 8,
    points: 16,
    refinement: { boxes: [{ levels: 2, radius: 1 }] },
  });
  const initialData = dataOf(equations`export u = log(r - 0.1)`);
  await expect(resultsOf(leaving(grid, { initialData }))).rejects.toThrow(
    /u is not finite at \(0.0625, 0, 0\) on level 2/,
  );
});

test.each([
  [{ refinement: {} }, /needs boxes, or an error estimate/],
  [{ refinement: { boxes: [{ levels: 2, radius: 3.8 }] } }, /cannot nest/],
  [{ refinement: { boxes: [{ levels: 2, radius: 0.1 }] } }, /a radius of at least 0.25/],
  [{ refinement: { boxes: [{ levels: 2, radius: 1, centre: [9, 0, 0] }] } }, /outside the grid/],
  [{ refinement: { boxes: [{ levels: 2, radius: 1, from_level: 3 }] } }, /beyond the finest/],
  [{ refinement: { boxes: [{ levels: 2, radius: 1, follow: true }] } }, /this system has none/],
  [{ refinement: { error: { levels: 2, tolerance: 1, fields: ['uu'] } } }, /no evolved field/],
  [{ refinement: { error: { levels: 2, tolerance: 1 } }, centring: 'vertex' }, /cell centring/],
  [{ half_turn: true, mirrors: ['x'] }, /same as mirrors in both/],
  [{ half_turn: true, lower: [-4, 0, -8] }, /from −upper to upper/],
])('%j is refused', async (options, message) => {
  await expect(
    resultsOf(leaving(cartesian({ upper: 8, spacing: 0.25, ...options }))),
  ).rejects.toThrow(message);
});
