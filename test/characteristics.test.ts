import { characteristics } from '@lapse/characteristics';
import { component, equations } from '@lapse/core';
import { adm, bssn, z4c } from '@lapse/formulations';
import { gammaDriver, harmonicLapse, harmonicShift, onePlusLog, zeroShift } from '@lapse/gauges';
import { kerrSchild } from '@lapse/initial-data';
import { fixedBackground, perfectFluid } from '@lapse/matter';
import { symbolicSetup } from '@lapse/testing';
import { describe, expect, test } from 'vitest';
import { lapse } from './support.js';

function analyse(problem, background = {}) {
  const { system, initialData } = symbolicSetup(problem);
  return characteristics(system, { data: initialData, ...background });
}
const toy = (given) => ({
  formulation: component({
    kind: 'formulation',
    name: 'toy',
    description: 'A toy',
    create: () => ({ equations: given }),
  })(),
});
const table = ({ speeds }) =>
  speeds.map(({ speed, multiplicity }) => [Number(speed.toFixed(8)), multiplicity]);
const puncture = { lapse: onePlusLog(), shift: gammaDriver({ mu: 1 }) };

describe('toy systems', () => {
  test.each([
    ['a wave', 'strong', equations`dt(a) = b`, equations`dt(b) = 4 delta^ij d_ij(a)`],
    ['a wave on a line', 'strong', equations`dt(a) = b`, equations`dt(b) = d_xx(a)`],
    ["Laplace's equation", 'none', equations`dt(a) = b`, equations`dt(b) = -d_xx(a)`],
    ['a Jordan block', 'weak', equations`dt(a) = d_x(a) + d_x(b)`, equations`dt(b) = d_x(b)`],
    [
      'close speeds',
      'strong',
      equations`dt(a) = d_x(a) + d_x(b)`,
      equations`dt(b) = 1.0005 d_x(b)`,
    ],
    ['a fault along z only', 'none', equations`dt(a) = d_z(b)`, equations`dt(b) = -d_z(a)`],
  ])('%s is graded %s', async (_, grade, first, second) => {
    const system = equations`
      fields a, b
      ${first}
      ${second}
    `;
    expect((await analyse(toy(system))).hyperbolicity).toBe(grade);
  });

  test('diffusion is refused', async () => {
    const heat = equations`
      fields a
      dt(a) = d_xx(a)
    `;
    await expect(analyse(toy(heat))).rejects.toThrow(/higher order in space/);
  });
});

test.each([
  ['harmonic', harmonicLapse()],
  ['1+log', onePlusLog()],
])('ADM with the %s lapse is weakly hyperbolic', async (_, slicing) => {
  const gauge = { lapse: slicing, shift: zeroShift() };
  expect((await analyse({ formulation: adm(), gauge })).hyperbolicity).toBe('weak');
});

test('Z4c has the speeds of light, of the lapse and of the longitudinal shift', async () => {
  const found = await analyse({ formulation: z4c(), gauge: puncture });
  const half = [
    [1, 8],
    [Number(Math.sqrt(4 / 3).toFixed(8)), 1],
    [Number(Math.SQRT2.toFixed(8)), 1],
  ];
  expect(found.hyperbolicity).toBe('strong');
  expect(table(found)).toEqual([...half.map(([v, n]) => [-v, n]).reverse(), ...half]);
});

test.each([
  ['BSSN', bssn(), puncture, 'strong'],
  ['harmonic Z4c', z4c(), { lapse: harmonicLapse(), shift: harmonicShift() }, 'strong'],
  ['Z4c at 4μ/3 = f', z4c(), { lapse: onePlusLog(), shift: gammaDriver({ mu: 1.5 }) }, 'weak'],
])('%s is graded as in the literature', async (_, formulation, gauge, grade) => {
  expect((await analyse({ formulation, gauge })).hyperbolicity).toBe(grade);
});

test('in Kerr-Schild coordinates light moves at −1 and (r − 2M) / (r + 2M)', async () => {
  const found = await analyse(
    { formulation: z4c(), gauge: puncture, initialData: kerrSchild() },
    { at: [3, 0, 0], directions: [[1, 0, 0]] },
  );
  expect(found.hyperbolicity).toBe('strong');
  expect(table(found)).toEqual(
    expect.arrayContaining([
      [-1, 6],
      [0.2, 6],
    ]),
  );
});

describe('a fluid', () => {
  const fluid = (initialFields) => ({
    formulation: fixedBackground(),
    matter: [perfectFluid({ eos: 'ideal-gas', gamma: 5 / 3 })],
    initialFields,
  });

  test.each([0, 0.5])('moving at %s carries sound, by the addition of velocities', async (v) => {
    const state = { density: 1, pressure: 0.4, 'velocity^x': v };
    const found = await analyse(fluid(state), { directions: [[1, 0, 0]] });
    const c = Math.sqrt(1 / 3);
    expect(found.hyperbolicity).toBe('strong');
    expect(found.speeds.map(({ multiplicity }) => multiplicity)).toEqual([1, 3, 1]);
    [-c, 0, c].forEach((own, at) =>
      expect(found.speeds[at].speed).toBeCloseTo((v + own) / (1 + v * own), 7),
    );
  });

  test('has no speeds in its atmosphere', async () => {
    await expect(analyse(fluid({}))).rejects.toThrow(/held at a floor/);
  });
});

test('lapse check reports on a run file', async () => {
  const strong = await lapse(['check', 'black-hole', '--json']);
  expect(JSON.parse(strong.stdout).results.strongly_hyperbolic).toBe(true);
  const weak = await lapse(['check', 'gauge-wave', '--set', 'formulation.use=adm']);
  expect(weak.stdout).toMatch(/weakly hyperbolic/);
  expect((await lapse(['check', 'gauge-wave', '--at', '1,2'])).code).toBe(2);
});
