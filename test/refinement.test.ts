import { point, reduce } from '@lapse/analysis';
import { periodic, sommerfeld } from '@lapse/boundaries';
import { component, equations, lowStorageRk4, rk4, sspRk3 } from '@lapse/core';
import { axisymmetric, cartesian, spherical } from '@lapse/grids';
import { describe, expect, test } from 'vitest';
import { resultsOf } from './support.js';
import { formulationOf, dataOf, leaving, orderOf, evolved } from './refined-problems.js';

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
