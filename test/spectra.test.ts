import { run, runFile } from '@lapse/cli';
import { component, equations } from '@lapse/core';
import { cmcScalar } from '@lapse/perturbations';
import { chebyshev, spectrum } from '@lapse/spectral';
import { describe, expect, test } from 'vitest';
import { barrierRoots } from './burgess-koenig.js';
import { leaver } from './leaver.js';
import { oneThread, resultsOf } from './support.js';

const distance = ([a, b], [c, d]) => Math.hypot(a - c, b - d);
const example = async (name, params, more = {}) => {
  const settings = Object.entries(params).map(([key, value]) => [`params.${key}`, value]);
  return (await runFile(name, { ...Object.fromEntries(settings), ...more }, oneThread)).results;
};

describe('Kerr frequencies', () => {
  test.each([
    { s: 2, l: 2, m: -2, n: 1, a: 0.9 },
    { s: 0, l: 0, m: 0, n: 1, a: 0.7 },
    { s: 1, l: 3, m: 2, n: 0, a: 0.9 },
  ])('%o agrees with the continued fraction', async (mode) => {
    const { frequency } = await example('kerr-modes', mode);
    expect(distance(frequency, leaver(mode))).toBeLessThan(mode.n ? 1e-6 : 1e-8);
  });

  test.each([
    [{ a: 1 }, '|a| < M'],
    [{ l: 1, m: 0 }, 'l < |s|'],
    [{ m: -3 }, '|m| > l'],
  ])('%o is refused', (params, cause) =>
    expect(example('kerr-modes', params)).rejects.toThrow(cause),
  );

  test('an unconverged mode is no result', async () => {
    const coarse = example('kerr-modes', {}, { 'grid.points': 14, 'grid.l_max': 3 });
    await expect(coarse).rejects.toThrow(/not converged.*grid.points/);
  });
});

describe('a potential barrier', () => {
  const small = { 'grid.points': 7, 'grid.precision': 'double' };

  test('has the Pöschl-Teller modes in double precision', async () => {
    const { frequencies } = await example('barrier-modes', {}, small);
    expect(frequencies).toHaveLength(4);
    frequencies.forEach((Omega, n) =>
      expect(distance(Omega, [(n + 0.5) ** 2 - 0.75, -(n + 0.5) * Math.sqrt(3)])).toBeLessThan(
        1e-9,
      ),
    );
  });

  test("has the roots of the paper's matrix, once a sign in it is corrected", async () => {
    const settings = { ...small, 'task.report': 'omega', 'task.tolerance': 1e-6 };
    const { frequencies } = await example('barrier-modes', { count: 7 }, settings);
    // ω = i q, and the roots come in conjugate pairs.
    const wanted = frequencies.flatMap(([re, im]) => [re, -re].map((part) => [im, part]));
    const foundAmong = (roots) =>
      wanted.filter((q) => roots.some((root) => distance(root, q) < 1e-5)).length;
    expect(foundAmong(barrierRoots({ nodes: 7, sign: -1 }))).toBe(14);
    expect(foundAmong(barrierRoots({ nodes: 7, sign: 1 }))).toBe(2);
  });

  test('has them to 45 digits, from a potential that is 0/0 at the ends', async () => {
    const params = { count: 2 };
    const precise = {
      'formulation.potential': '5/2 * sin(asin((1 - x^2) / 2))',
      'grid.points': 4,
      'grid.precision': 55,
      'task.tolerance': 1e-45,
    };
    const { frequencies_text: text } = await example('barrier-modes', params, precise);
    // Ω = (3/2 − i)² = 1.25 − 3i.
    expect(text[1][0]).toMatch(/^1\.2(5$|50{43}|49{43})/);
    expect(text[1][1]).toMatch(/^-(3$|3\.0{45}|2\.9{45})/);
  });

  test('has the modes of a continued fraction when they are no polynomials', async () => {
    const settings = { 'grid.points': 22, 'task.report': 'omega', 'task.tolerance': 1e-7 };
    const { frequencies } = await example(
      'barrier-modes',
      { potential: [1, 0, 0.1], count: 3 },
      settings,
    );
    const exact = [
      [0.88218052, -0.486290437],
      [0.912408735, -1.460962434],
      [0.966057172, -2.440795905],
    ];
    exact.forEach((omega, n) => expect(distance(frequencies[n], omega)).toBeLessThan(1e-7));
  });

  test('must vanish at both ends', () =>
    expect(example('barrier-modes', {}, { 'formulation.potential': '1 + x' })).rejects.toThrow(
      'has no limit',
    ));
});

describe('the scalar on constant-mean-curvature slices', () => {
  const frequencyOf = async (options) => {
    const grid = chebyshev({ points: 56, crowding: 1.5 });
    const task = spectrum({ rotation: 0.25, tolerance: 1e-7 });
    return (await resultsOf({ task, grid, formulation: cmcScalar(options) })).frequency;
  };

  test.each([
    { l: 2, mass: 0.5, mean_curvature: 0.4, c: 2 },
    { l: 2, mass: 1.01, mean_curvature: 0.4, c: 2 },
    { l: 1, mass: 1, mean_curvature: 0.2, c: 3 },
  ])('%o rings as Schwarzschild does', async (options) => {
    const scaled = (await frequencyOf(options)).map((part) => part * options.mass);
    expect(distance(scaled, leaver({ s: 0, l: options.l, m: 0, n: 0, a: 0 }))).toBeLessThan(1e-7);
  });

  test('another static metric: Schwarzschild with a clock that runs twice as fast', async () => {
    const metric = { metric: '4 - 8 / r', volume: '2 * r^3 / 3' };
    const found = await frequencyOf({ l: 2, mean_curvature: 0.4, c: 4, ...metric });
    expect(distance(found, [2 * 0.483643872, -2 * 0.096758776])).toBeLessThan(1e-7);
  });
});

describe('a nonlinear equation', () => {
  const pendulum = component({
    kind: 'formulation',
    name: 'pendulum',
    description: 'Pöschl-Teller scattering, with a height that depends on the field',
    create: () => ({
      equations: equations`
        fields u, v
        dt(u) = v
        dt(v) = d_x((1 - x**2) d_x(u)) - 2 x d_x(v) - v - u (u - 2) (u + 1/8)
      `,
    }),
  });
  const about = (value) => {
    const level = component({
      kind: 'initial_data',
      name: 'level',
      description: 'A constant',
      create: () => ({ equations: equations({ value })`export u = value` }),
    });
    const grid = chebyshev({ lower: -1, upper: 1, points: 6 });
    return run(
      { task: spectrum(), grid, formulation: pendulum(), initialData: level() },
      oneThread,
    );
  };

  test('is linearised about its background', async () =>
    expect(distance((await about(2)).results.frequency, [2, -0.5])).toBeLessThan(1e-12));

  test('needs a background that is stationary', () =>
    expect(about(1)).rejects.toThrow('not stationary'));
});
