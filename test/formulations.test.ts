import { component, equations } from '@lapse/core';
import { adm, bssn, z4c } from '@lapse/formulations';
import {
  gammaDriver,
  geodesic,
  harmonicLapse,
  harmonicShift,
  onePlusLog,
  shockAvoiding,
  zeroShift,
} from '@lapse/gauges';
import { fourMetric, gaugeWave, gowdy, kerrSchild } from '@lapse/initial-data';
import { createEngine } from '@lapse/kernels/node';
import { backendGap, exactResiduals, symbolicSetup } from '@lapse/testing';
import { evaluate } from '@lapse/tensor';
import { viewOfData } from '@lapse/core';
import { afterAll, describe, expect, test } from 'vitest';
import { backends } from './support.js';

const formulations = [adm, bssn, z4c].map((each) => [each.name, each()]);
const harmonic = { lapse: harmonicLapse(), shift: harmonicShift() };
const largest = (residuals, pattern = /./) =>
  Math.max(
    ...Object.entries(residuals).flatMap(([name, size]) => (pattern.test(name) ? size : [])),
  );
const NOT_GAUGE = /^(?!alpha|beta)/;

describe.each(formulations)('%s', (name, formulation) => {
  test('is solved by a boosted, spinning black hole', () => {
    const initialData = kerrSchild({ spin: [0.2, -0.3, 0.5], velocity: [0.3, 0.1, -0.2] });
    const residuals = exactResiduals({ formulation, gauge: harmonic, initialData });
    expect(largest(residuals, NOT_GAUGE)).toBeLessThan(1e-11);
    // These coordinates are not harmonic, which shows that the check can fail.
    expect(residuals.alpha).toBeGreaterThan(1e-3);
  });

  test('with the harmonic gauge, is solved by the shifted gauge wave', () => {
    const initialData = gaugeWave({ amplitude: 0.3, wavevector: [0.3, 0.2, -0.1], shifted: true });
    expect(largest(exactResiduals({ formulation, gauge: harmonic, initialData }))).toBeLessThan(
      1e-11,
    );
  });

  test.each(['expanding', 'collapsing'])('is solved by the %s Gowdy wave', (clock) => {
    const gauge = { lapse: harmonicLapse(), shift: zeroShift() };
    const residuals = exactResiduals(
      { formulation, gauge, initialData: gowdy({ clock }) },
      { centre: [0, 0, 0, 0.5] },
    );
    expect(largest(residuals)).toBeLessThan(1e-9);
  });

  test('couples to matter: a scalar field drives an expanding universe, seen by moving observers', () => {
    const stiffMatter = component({
      kind: 'matter',
      name: 'stiff',
      description: 'The stress-energy of φ = ln(T) / √(12π)',
      create: () => ({
        equations: equations`
          metric gamma
          phi = log(t + x / 3) / sqrt(12 pi)
          Pi = (dt(phi) - beta^i d_i(phi)) / alpha
          export rho = (Pi**2 + d_i(phi) d^i(phi)) / 2
          export S_i = -Pi d_i(phi)
          export S_ij = d_i(phi) d_j(phi) + (Pi**2 - d_k(phi) d^k(phi)) / 2 gamma_ij
        `,
      }),
    });
    const square = '(t + x/3)^(2/3)';
    const initialData = fourMetric({ tx: -1 / 3, xx: `${square} - 1/9`, yy: square, zz: square });
    const problem = { formulation, gauge: harmonic, initialData };
    expect(
      largest(
        exactResiduals({ ...problem, matter: [stiffMatter()] }, { centre: [1, 0, 0, 2] }),
        NOT_GAUGE,
      ),
    ).toBeLessThan(1e-12);
    expect(exactResiduals(problem, { centre: [1, 0, 0, 2] }).hamiltonian).toBeGreaterThan(0.01);
  });

  describe.each(backends)('on the %s back end', (backend) => {
    const engine = createEngine({ backend, threads: 1 });
    afterAll(() => engine.close());

    test.each(name === 'z4c' ? [2, 4, 6, 8] : [4])(
      'matches the interpreter at order %i',
      (order) => {
        const gauge = name === 'adm' ? harmonic : { lapse: onePlusLog(), shift: gammaDriver() };
        for (const width of [1, 13, 16])
          expect(backendGap({ formulation, gauge }, engine, { order, width })).toBeLessThan(1e-12);
      },
    );
  });
});

test('the Gowdy metric has its published values', () => {
  const { initialData } = symbolicSetup({ initialData: gowdy({ clock: 'areal' }) });
  const [alpha] = viewOfData(initialData).lookup('alpha', 0).components;
  const lambdaAt = (t) => 4 * Math.log(evaluate([alpha], { z: 0, t })[0] * t ** 0.25);
  expect(lambdaAt(1)).toBeCloseTo(0.146973026, 8);
  expect(lambdaAt(2)).toBeCloseTo(2.155019713, 8);
});

test.each([
  ['harmonic', harmonicLapse(), 1],
  ['1+log', onePlusLog({ n: 3 }), 3 / 0.5],
  ['shock-avoiding', shockAvoiding({ kappa: 2 }), 1 + 2 / 0.25],
])('the %s lapse has its Bona-Massó function', (_, lapse, f) => {
  const { system } = symbolicSetup({ formulation: z4c(), gauge: { lapse, shift: zeroShift() } });
  const [rate] = evaluate(
    [system.rates.get('alpha')],
    ({ name }) => ({ alpha: 0.5, Khat: 0.3 })[name],
  );
  expect(rate).toBeCloseTo(-0.25 * f * 0.3, 14);
});

test.each([0.9, 1.1])(
  'the projection restores a determinant of %f, and removes the trace',
  (determinant) => {
    const { system } = symbolicSetup({
      formulation: z4c(),
      gauge: { lapse: geodesic(), shift: zeroShift() },
    });
    const before = {
      gt_xx: 2 * determinant,
      gt_yy: 1,
      gt_zz: 1,
      gt_xy: Math.sqrt(determinant),
      At_xx: 0.3,
      At_xy: 0.1,
      At_zz: 0.2,
    };
    const projected = evaluate([...system.projections.values()], ({ name }) => before[name] ?? 0);
    const after = Object.fromEntries(
      [...system.projections.keys()].map((name, at) => [name, projected[at]]),
    );
    const invariants = ['det(gt)', 'inverse(gt)^ij At_ij'].map((text) => system.scalar(text));
    const [det, trace] = evaluate(invariants, ({ name }) => after[name]);
    expect(det).toBeCloseTo(1, 14);
    expect(trace).toBeCloseTo(0, 14);
  },
);

test('a pair that cannot work is refused by name', () => {
  const setup = symbolicSetup({
    formulation: adm(),
    gauge: { lapse: onePlusLog(), shift: gammaDriver() },
  });
  expect(() => setup.system).toThrow(
    /shift "gamma-driver" needs Gt, which is not provided by formulation "adm"/,
  );
});
