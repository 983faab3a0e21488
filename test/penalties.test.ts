import { point, reduce } from '@lapse/analysis';
import { withSetup } from '@lapse/cli';
import { component, dormandPrince, equations, Evolution } from '@lapse/core';
import { interval } from '@lapse/grids';
import { sommerfeld } from '@lapse/boundaries';
import { chebyshev, vertex } from '@lapse/spectral';
import { describe, expect, test } from 'vitest';
import { closureOf } from '../packages/spectral/src/basis/summation-by-parts.js';
import { oneThread, resultsOf } from './support.js';

const part = (kind, made) =>
  component({ kind, name: 'own', description: '', create: () => made })();
const system = (written, more = {}) => part('formulation', { equations: written, ...more });
const data = (written) => part('initial_data', { equations: written });
const penalty = (written) => part('boundary', { type: 'penalty', equations: written });
const largest = (of) => reduce({ of, operation: 'max_abs' });
const solved = (problem) => resultsOf(problem, { backend: 'wasm' });
const byParts = (options) =>
  vertex({ closure: 'summation-by-parts', lower: 0, upper: 1, ...options });
const SPHERE = { PQ: { name: 'the sphere', labels: ['θ', 'φ'] } };

describe('summation by parts', () => {
  test('order 4 is the operator of Strand (1994)', () => {
    const { norm, rows } = closureOf(4);
    const published = [
      17 / 48,
      59 / 48,
      43 / 48,
      49 / 48,
      -24 / 17,
      59 / 34,
      -4 / 17,
      -3 / 34,
      0,
      0,
    ];
    [...norm, ...rows[0]].forEach((value, at) => expect(value).toBeCloseTo(published[at], 12));
  });

  test.each([2, 4, 6, 8])(
    'order %i, with a penalty, converges at half of it plus one',
    async (order) => {
      const errorWith = async (cells) => {
        const { error } = await solved({
          grid: byParts({ points: cells + 1, order, crowding: 1.5 }),
          formulation: system(equations`fields u; implicit(u) = (2 + u) (dt(u) + d_x(u))`),
          initialData: data(equations`export u = sin(5 x)`),
          faces: {
            lower: penalty(
              () => equations`
            fields given
            initial(given) = u
            dt(given) = dt(sin(5 (x - t)))
            penalty(u) = (2 + u) (given - u)
          `,
            ),
          },
          time: { until: 1.5, step: 0.2 / cells },
          analysis: { error: largest('u - sin(5 (x - t))') },
        });
        return error;
      };
      expect(Math.log2((await errorWith(40)) / (await errorWith(80)))).toBeGreaterThan(
        order / 2 + 0.7,
      );
    },
  );

  test('a wave that lives on the boundary has its own angular derivatives', async () => {
    const { error, between } = await solved({
      grid: byParts({ points: 41, order: 8, l_max: 4 }),
      formulation: system(equations({}, SPHERE)`fields u_P; dt(u_P) = -d_x(u_P)`),
      initialData: data(equations({}, SPHERE)`export u_P = -sin(sqrt(6) x) eth_P(y**2) / sqrt(6)`),
      faces: {
        lower: penalty(
          () => equations({}, SPHERE)`
          fields a, v_P
          initial(a) = y**2 - 1/3
          dt(a) = delta^PQ eth_P(v_Q)
          dt(v_P) = eth_P(a)
          penalty(u_P) = v_P - u_P
        `,
        ),
      },
      time: { until: 1.2, step: 0.01 },
      analysis: {
        error: largest('u_θ - sin(sqrt(6) (t - x)) eth_θ(y**2) / sqrt(6)'),
        between: point({ of: 'u_θ', at: [0.2, 0.6, 0] }),
      },
    });
    expect(error).toBeLessThan(1e-6);
    expect(between).toBeCloseTo((-2 * 0.6 * 0.8 * Math.sin(Math.sqrt(6))) / Math.sqrt(6), 6);
  });

  test.each([
    [interval({ lower: 0, upper: 1, points: 20 }), penalty(() => equations``), 'is a penalty'],
    [byParts({ points: 20 }), sommerfeld(), 'takes only penalties'],
    [byParts({ points: 20 }), penalty(() => equations`fields q; penalty(u) = q`), 'dt(q)'],
    [byParts({ points: 12, order: 8 }), undefined, 'twice as many points'],
  ])('refusal %#', async (grid, boundary, cause) => {
    const formulation = system(equations`fields u; dt(u) = d_x(u)`);
    await expect(solved({ grid, boundary, formulation, time: { until: 1 } })).rejects.toThrow(
      cause,
    );
  });
});

describe('steps', () => {
  const grid = chebyshev({ lower: 0, upper: 1, points: 4 });
  const blowUp = (time, tolerance, more) => ({
    grid,
    formulation: system(equations`fields u; dt(u) = u**2; export room = 50 - u`, more),
    initialData: data(equations`export u = 1`),
    integrator: dormandPrince({ tolerance }),
    time,
    analysis: { error: largest('u (1 - t) - 1') },
  });

  test('Dormand-Prince has order 5', async () => {
    const errorWith = async (step) => {
      const formulation = system(equations`fields u; dt(u) = u cos(t)`);
      const analysis = { error: largest('u - exp(sin(t))') };
      return (await solved({ ...blowUp({ until: 2, step }), formulation, analysis })).error;
    };
    expect(Math.log2((await errorWith(0.1)) / (await errorWith(0.05)))).toBeCloseTo(5, 0);
  });

  test('a tolerance follows a blow-up, and resumes bit for bit', () =>
    withSetup(
      blowUp({ until: 0.999, step: 0.5 }, 1e-10),
      { ...oneThread, backend: 'wasm' },
      async (setup) => {
        const evolution = new Evolution(setup);
        let saved;
        setup.events.on('step', () => evolution.steps === 20 && (saved ??= evolution.save()));
        const { results } = await evolution.run();
        expect(results.error).toBeLessThan(1e-6);
        expect(evolution.steps).toBeLessThan(400);
        setup.host.resume = saved;
        expect((await evolution.run()).results).toEqual(results);
      },
    ));

  test('they end with a reason if they shrink to nothing, or if the equations give one', async () => {
    const time = { until: 2, step: 0.5 };
    await expect(solved(blowUp(time, 1e-6))).rejects.toThrow('shrunk to nothing at t = 1');
    const breakdowns = { room: 'u is too large' };
    await expect(solved(blowUp(time, 1e-6, { breakdowns }))).rejects.toThrow(
      /0\.98.*u is too large/,
    );
  });

  test('they follow maxSpeed, and hooks and limits act on each stage', async () => {
    const hook = (domain, { environment }) => {
      const measure = domain.reducer(environment.lookup('clock', 0).components);
      return { beforeStage: (_, time) => expect(measure(time)[0].max).toBeCloseTo(time, 12) };
    };
    const written = equations`
      fields u, clock, capped
      export maxSpeed = exp(4 t)
      dt(u) = -maxSpeed (2 x - 1) d_x(u)
      dt(clock) = 1
      dt(capped) = 1
      limit(capped) = min(capped, 0.25)
    `;
    const { error, capped } = await solved({
      grid: chebyshev({ lower: 0, upper: 1, points: 12 }),
      formulation: system(written, { hook }),
      initialData: data(equations`export u = (2 x - 1)**3`),
      time: { until: 0.5, courant: 1 },
      analysis: {
        error: largest('u exp(3 (exp(4 t) - 1) / 2) - (2 x - 1)**3'),
        capped: largest('capped'),
      },
    });
    expect(error).toBeLessThan(1e-4);
    expect(capped).toBe(0.25);
  });

  test('data that were solved for are differentiated on the grid', async () => {
    const { error } = await solved({
      grid,
      formulation: system(equations`fields u; dt(u) = 0`),
      initialData: part('initial_data', {
        equations: equations`fields w; export u = x d_x(w)`,
        solve: () => ({ sample: (x) => [x ** 3] }),
      }),
      time: { until: 0 },
      analysis: { error: largest('u - 3 x**3') },
    });
    expect(error).toBeLessThan(1e-14);
  });
});
