import { sommerfeld, periodic } from '@lapse/boundaries';
import { withSetup } from '@lapse/cli';
import { Evolution, heun, lowStorageRk4, rk4, sspRk3 } from '@lapse/core';
import { axisymmetric, cartesian, spherical } from '@lapse/grids';
import { newestCheckpoint, particles as particleOutput } from '@lapse/output';
import { loadHdf5 } from '@lapse/output/internal';
import { particlesOn, totals, visitSites } from '@lapse/particles';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { grains, stream } from './fixtures/grains.js';
import { oneThread, resultsOf, temporaryFolder } from './support.js';

const wasm = { ...oneThread, backend: 'wasm' };

const evolved = (problem, look, options = wasm) =>
  withSetup({ boundary: sommerfeld(), ...problem }, options, async (setup) => {
    const evolution = new Evolution(setup);
    await evolution.run();
    return look(evolution, particlesOn(evolution.domain)[0]);
  });

const GRIDS = {
  spherical: spherical({ radius: 4, points: 12, stretch: 3, order: 8 }),
  axisymmetric: axisymmetric({ radius: 3, points: 8, equatorial: true, order: 2 }),
  octant: cartesian({ upper: 3, points: 6, mirrors: ['x', 'y', 'z'], order: 2 }),
};

const ORBITS = [
  [
    [1, 0.5, 0.8],
    [-0.3, 1.1, 0.4],
  ],
  [
    [1.5, 0, 0],
    [0, 0, 0],
  ],
];

/** The force is linear, so neither differences nor interpolation add an error. */
function orbitError(problem, options) {
  const formulation = grains((_, add) => ORBITS.forEach((start) => add(...start, 1)), {
    strength: 1,
  });
  const look = ({ time }, swarm) => {
    const { columns } = swarm.sampler()(time);
    const errors = ORBITS.flatMap(([position, velocity], number) =>
      [...'xyz'].map((axis, a) => {
        const found = columns[`X^${axis}`][columns.number.indexOf(number)];
        return found - position[a] * Math.cos(time) - velocity[a] * Math.sin(time);
      }),
    );
    return Math.hypot(...errors);
  };
  return evolved({ ...problem, formulation }, look, options);
}

test.each([
  ['axisymmetric', rk4, 4],
  ['octant', sspRk3, 3],
  ['axisymmetric', heun, 2],
  ['octant', lowStorageRk4, 4],
])(
  'orbits cross the mirrors and the axis of the %s grid, at the order of %o',
  async (name, integrator, order) => {
    const errorAt = (step) =>
      orbitError({ grid: GRIDS[name], integrator: integrator(), time: { until: 4, step } });
    expect(Math.log2((await errorAt(0.1)) / (await errorAt(0.05)))).toBeCloseTo(order, 1);
  },
);

test('orbits continue from a checkpoint of Lapse 0.1', async () => {
  const folder = fileURLToPath(new URL('fixtures/checkpoint-particles', import.meta.url));
  const { state: resume } = await newestCheckpoint(folder);
  expect([resume.steps, resume.domain['hook0.#'][0]]).toEqual([20, 1]);
  const problem = { grid: GRIDS.axisymmetric, time: { until: 4, step: 0.05 } };
  expect(await orbitError(problem, { ...wasm, resume })).toBeLessThan(1e-6);
});

test.each(Object.keys(GRIDS))('even dust deposits even moments on the %s grid', async (name) => {
  // Four velocities whose mean vanishes, and whose mean square is the unit tensor.
  const corners = [
    [1, 1, 1],
    [1, -1, -1],
    [-1, 1, -1],
    [-1, -1, 1],
  ];
  const parts = { spherical: 64, axisymmetric: 8, octant: 2 }[name];
  const formulation = grains((domain, add) =>
    visitSites(domain, { parts, reach: [9, 9, 9] }, ({ position, volume }) =>
      corners.forEach((velocity) => add(position, velocity, volume / 4)),
    ),
  );
  const terms = ['n - 1', 'J^x', 'T^xx - 1', 'T^yy - 1', 'T^zz - 1', 'T^xz'];
  const ranges = await evolved(
    { grid: GRIDS[name], formulation, time: { until: 0 } },
    ({ domain, system }) => domain.reducer(terms.map((term) => system.scalar(term)))(0),
  );
  for (const { min, max } of ranges) expect(Math.max(-min, max)).toBeLessThan(3e-3);
});

const tube = {
  grid: cartesian({ lower: [-1, -1, -4], upper: [1, 1, 4], points: [3, 3, 40], order: 2 }),
  formulation: stream(18_000),
  integrator: heun(),
};

test('a periodic grid keeps all the mass, however far the particles go', async () => {
  const [{ integral }, { present }] = await evolved(
    { ...tube, boundary: periodic(), time: { until: 6, step: 0.3 } },
    ({ domain, system }, swarm) => [domain.reducer([system.scalar('n')])(6)[0], swarm.totals(6)],
  );
  expect(present.count).toBe(18_000);
  expect(integral / present.mass).toBeCloseTo(1, 12);
});

test('results depend neither on the threads nor on a restart', async () => {
  const stateAt = (until, options) =>
    evolved(
      { ...tube, time: { until, step: 0.0625 } },
      (evolution, swarm) => ({ state: evolution.save(), ...swarm.totals(until) }),
      { ...oneThread, ...options },
    );
  const whole = await stateAt(4.5);
  const first = await stateAt(2.5, { threads: 3 });
  const resumed = await stateAt(4.5, { resume: first.state });
  expect(Object.keys(resumed.state.domain)).toContain('hook0.X^z');
  for (const [name, values] of Object.entries(whole.state.domain))
    expect(
      Buffer.from(resumed.state.domain[name].buffer).equals(Buffer.from(values.buffer)),
      name,
    ).toBe(true);

  const { present, departed, state } = whole;
  expect(departed.count).toBeGreaterThan(5000);
  expect(state.domain['hook0.number'].length).toBeLessThan(13_000);
  expect(present.count + departed.count).toBe(18_000);
  expect((present.mass + departed.mass) / (first.present.mass + first.departed.mass)).toBeCloseTo(
    1,
    12,
  );
});

test('particles are written for ParaView, removed, and totalled', async () => {
  const directory = temporaryFolder();
  // The third leaves the grid, and the fourth is removed.
  const formulation = grains(
    (_, add) => [1, 2, 2.9, 0.25].forEach((x) => add([x, 0, 0], [0, 0.5, 0], x)),
    { removal: '0.5 - m' },
  );
  const results = await resultsOf(
    {
      grid: GRIDS.axisymmetric,
      formulation,
      boundary: sommerfeld(),
      time: { until: 2, step: 0.05 },
      analysis: { all: totals() },
      output: { grains: particleOutput({ of: ['2 m'], first: 2 }) },
    },
    { ...wasm, directory },
  );
  expect(results).toMatchObject({ all_count: 2, all_mass: 3, all_departed_mass: 3.15 });
  const read = (await loadHdf5()).read(join(directory, 'grains', 'step-000000040.vtkhdf'), (root) =>
    ['Points', 'PointData/2 m', 'Offsets'].map((name) => [...root.get(`VTKHDF/${name}`).value]),
  );
  expect(read).toEqual([[1, 1, 0, 2, 1, 0].map((x) => expect.closeTo(x, 12)), [2, 4], [0, 1, 2]]);
});
