import { constraints, error, point, reduce } from '@lapse/analysis';
import { excision, periodic, sommerfeld } from '@lapse/boundaries';
import { withSetup } from '@lapse/cli';
import { component, equations, Evolution } from '@lapse/core';
import { z4c } from '@lapse/formulations';
import { gammaDriver, onePlusLog } from '@lapse/gauges';
import { axisymmetric, cartesian, spherical } from '@lapse/grids';
import { brillLindquist, gaugeWave, kerrSchild } from '@lapse/initial-data';
import { field } from '@lapse/tensor';
import { convergenceOrder } from '@lapse/testing';
import { describe, expect, test } from 'vitest';
import { backends, hasCompiler, oneThread, resultsOf } from './support.js';

const puncture = (grid, rest = {}) => ({
  grid,
  formulation: z4c(),
  gauge: { lapse: onePlusLog(), shift: gammaDriver() },
  initialData: brillLindquist(),
  boundary: sommerfeld(),
  time: { until: 0.5 },
  ...rest,
});
const mirrors = ['x', 'y', 'z'];

const finalState = (problem, options) =>
  withSetup(problem, { ...oneThread, ...options }, async (setup) => {
    const evolution = new Evolution(setup);
    const { results } = await evolution.run();
    return { results, saved: evolution.save() };
  });
const bitsOf = ({ saved }) => Buffer.from(saved.domain.fields.buffer).toString('base64');

describe.each(backends)('on the %s back end', (backend) => {
  const problem = puncture(cartesian({ upper: [3, 2.5, 2], points: [19, 17, 14], mirrors }), {
    time: { until: 1.5 },
    analysis: { constraints: constraints() },
  });

  test('results are the same on 1, 2 and 3 threads, bit for bit', async () => {
    const alone = await finalState(problem, { backend, threads: 1 });
    for (const threads of [2, 3]) {
      const shared = await finalState(problem, { backend, threads });
      expect(bitsOf(shared) === bitsOf(alone)).toBe(true);
      expect(shared.results).toEqual(alone.results);
    }
  });

  test('a saved state continues bit for bit', async () => {
    const until = (steps) => ({ ...problem, time: { until: steps / 32, step: 1 / 32 } });
    const { saved } = await finalState(until(10), { backend });
    const [resumed, whole] = [
      await finalState(until(20), { backend, resume: saved }),
      await finalState(until(20), { backend }),
    ];
    expect(bitsOf(resumed) === bitsOf(whole)).toBe(true);
  });
});

test.skipIf(!hasCompiler)(
  'the back ends agree after fifty steps, boundaries included',
  async () => {
    const problem = puncture(cartesian({ upper: [3, 2.5, 2], points: [19, 17, 14], mirrors }), {
      time: { until: 50 / 32, step: 1 / 32 },
    });
    const [native, wasm] = [
      await finalState(problem, { backend: 'native' }),
      await finalState(problem, { backend: 'wasm' }),
    ];
    const gaps = native.saved.domain.fields.map((value, at) =>
      Math.abs(value - wasm.saved.domain.fields[at]),
    );
    expect(gaps.reduce((a, b) => Math.max(a, b))).toBeLessThan(1e-11);
  },
);

test('an octant equals the full grid in every place and integral, and no axis is special', async () => {
  const at = [-0.7, 1.1, -0.4];
  const analysis = {
    scalar: point({ of: 'alpha', at }),
    vector: point({ of: 'beta^x', at }),
    tensor: point({ of: 'K_xy', at }),
    derivative: point({ of: 'd_z(gamma_xy)', at }),
    corner: point({ of: 'beta^x', at: [1.9, 1.7, 1.5] }),
    turned: point({ of: 'beta^y', at: [1.5, 1.9, 1.7] }),
    total: reduce({ of: 'K**2', operation: 'integral' }),
    least: reduce({ of: 'beta^x + x y', operation: 'min' }),
  };
  const rest = { analysis, time: { until: 5 } };
  const octant = await resultsOf(puncture(cartesian({ upper: 2, points: 8, mirrors }), rest));
  const full = await resultsOf(puncture(cartesian({ upper: 2, points: 16 }), rest));
  for (const name of Object.keys(analysis)) expect(octant[name], name).toBeCloseTo(full[name], 10);
  expect(Math.abs(octant.tensor)).toBeGreaterThan(1e-3);
  expect(octant.turned).toBeCloseTo(octant.corner, 11);
});

describe('a spherical wave, with its exact solution', () => {
  const wave = component({
    kind: 'formulation',
    name: 'wave',
    description: 'The flat wave equation, for a scalar and for its gradient',
    create: () => ({
      equations: equations`
        fields u, p, v_i, w_i
        dt(u) = p
        dt(p) = delta^ij d_ij(u)
        dt(v_k) = w_k
        dt(w_k) = delta^ij d_ij(v_k)
      `,
    }),
  });
  const pulse = component({
    kind: 'initial_data',
    name: 'pulse',
    description: 'A Gaussian that passes through the origin',
    create: () => ({
      equations: equations`
        export u = (exp(-(t - r - 1)**2) - exp(-(t + r - 1)**2)) / r
        export p = dt(u)
        export v_i = d_i(u)
        export w_i = d_i(p)
      `,
    }),
  });
  const problem = (grid, until, analysis) => ({
    grid,
    formulation: wave(),
    initialData: pulse(),
    boundary: sommerfeld(),
    time: { until },
    analysis,
  });
  const grids = {
    spherical: (points) => spherical({ radius: 6, points }),
    stretched: (points) => spherical({ radius: 6, points, stretch: 3, centring: 'vertex' }),
    axisymmetric: (points) => axisymmetric({ radius: 6, points, equatorial: true }),
    cartesian: (points) => cartesian({ upper: 6, points, mirrors }),
  };

  describe.each(Object.entries(grids))('on the %s grid', (_, grid) => {
    test('converges at fourth order', async () => {
      const analysis = { error: error({ of: 'v_x', operation: 'rms', outer_radius: 4 }) };
      const order = await convergenceOrder(
        async (points) => (await resultsOf(problem(grid(points), 1.5, analysis))).error,
        [36, 72],
      );
      expect(Math.abs(order - 4)).toBeLessThan(0.3);
    });

    test('is found anywhere in space, the centre included', async () => {
      const analysis = {
        centre: point({ of: 'delta^ij d_i(v_j)' }),
        off: point({ of: 'v_y', at: [0.3, -0.4, 1.2] }),
        volume: reduce({ of: 'exp(-r**2)', operation: 'integral' }),
      };
      const { centre, off, volume } = await resultsOf(problem(grid(48), 0, analysis));
      const u = (r) => (Math.exp(-((r + 1) ** 2)) - Math.exp(-((r - 1) ** 2))) / r;
      expect(centre / (8 / Math.E)).toBeCloseTo(1, 2);
      expect(off).toBeCloseTo(((-0.4 / 1.3) * (u(1.3001) - u(1.2999))) / 0.0002, 4);
      expect(volume / Math.PI ** 1.5).toBeCloseTo(1, 2);
    });

    test('leaves through a Sommerfeld boundary', async () => {
      const { left } = await resultsOf(
        problem(grid(24), 22, { left: reduce({ of: 'u', operation: 'max_abs' }) }),
      );
      expect(left).toBeLessThan(5e-3);
    });
  });
});

test.each([
  ['spherical', (points) => spherical({ inner_radius: 1.5, radius: 6, points }), [0, 0, 0]],
  [
    'axisymmetric',
    (points) => axisymmetric({ inner_radius: 1.5, radius: 6, height: 2, points }),
    [0, 0, 0.6],
  ],
])(
  'on an excised %s grid, the rates of a Kerr black hole converge to zero',
  async (_, grid, spin) => {
    const analysis = {
      rate: reduce({
        of: 'dt(At_ij) inverse(gt)^ik inverse(gt)^jl dt(At_kl)',
        operation: 'mean',
        inner_radius: 2.5,
        outer_radius: 4,
      }),
    };
    const rest = {
      initialData: kerrSchild({ spin }),
      boundary: excision({ points: 7 }),
      time: { until: 0 },
      analysis,
    };
    const order = await convergenceOrder(
      async (points) => Math.sqrt((await resultsOf(puncture(grid(points), rest))).rate),
      [45, 90],
    );
    expect(order).toBeGreaterThan(3.7);
  },
);

test('a value that is not finite is reported with its field, place and time', async () => {
  const problem = puncture(cartesian({ upper: 0.5, points: [10, 1, 1] }), {
    initialData: gaugeWave(),
    boundary: periodic(),
  });
  const failing = withSetup(problem, oneThread, async (setup) => {
    const evolution = new Evolution(setup);
    const spoil = setup.domain.assigner(
      new Map([
        ['Theta', setup.system.scalar('less(0.4, x, 1e200, 0)')],
        ['chi', field('chi')],
      ]),
    );
    setup.events.on('start', () => spoil(0));
    return evolution.run();
  });
  await expect(failing).rejects.toThrow(
    /^\w+ is not finite at \(-?0\.\d+, 0, 0\) on level 0, t = 0\.0125$/,
  );
});

test.each([
  [
    'a puncture on a grid point',
    puncture(cartesian({ upper: 2, points: 9 })),
    /not finite at \(0, 0, 0\).*puncture/,
  ],
  [
    'data that lack a mirror',
    puncture(cartesian({ upper: 2, points: 8, mirrors }), {
      initialData: kerrSchild({ spin: [0, 0, 0.5] }),
    }),
    /mirror x → −x/,
  ],
  [
    'data that are not spherical',
    puncture(spherical({ radius: 4, points: 16 }), { initialData: gaugeWave() }),
    /rotations about the origin/,
  ],
])('%s is refused', (_, problem, message) => expect(resultsOf(problem)).rejects.toThrow(message));
