import { characteristics } from '@lapse/characteristics';
import { component, equations, initialValues } from '@lapse/core';
import { adm, friedrichNagy, z3Wormhole, z4 } from '@lapse/formulations';
import { almostKillingLapse, almostKillingShift, onePlusLog, zeroShift } from '@lapse/gauges';
import { fourMetric, kerrSchild, perturbedSlice } from '@lapse/initial-data';
import { scalar, stuffedBlackHole } from '@lapse/matter';
import { evaluate, evaluator, substituteFields } from '@lapse/tensor';
import { covariantResiduals, exactResiduals, seededRandom, symbolicSetup } from '@lapse/testing';
import { describe, expect, test } from 'vitest';

const largest = (residuals) => Math.max(...Object.values(residuals));
const slicing = { lapse: onePlusLog(), shift: zeroShift() };

describe('implicit equations', () => {
  const ratesOf = (given) => {
    const create = () => ({ equations: given });
    const toy = component({ kind: 'formulation', name: 'toy', description: '', create });
    return [...symbolicSetup({ formulation: toy() }).system.rates.values()];
  };

  test('are solved for the time derivatives', () => {
    const rates = ratesOf(equations`
      fields a, b
      implicit(a) = 2 dt(a) + x dt(b) - 7
      implicit(b) = dt(b) - dt(a) - 4
    `);
    expect(evaluate(rates, { x: 3 })).toEqual([expect.closeTo(-1, 12), expect.closeTo(3, 12)]);
  });

  test('must be linear in them', () => {
    expect(() => ratesOf(equations`fields a; implicit(a) = dt(a)**2 - 1`)).toThrow(/linear/);
  });
});

describe('Friedrich-Nagy', () => {
  const { system } = symbolicSetup({ formulation: friedrichNagy() });

  test('is solved by an exact plane wave', () => {
    const initialData = fourMetric({ yy: 'cos((t - x) / 3)^2', zz: 'cosh((t - x) / 3)^2' });
    expect(largest(exactResiduals({ formulation: friedrichNagy(), initialData }))).toBeLessThan(
      1e-12,
    );
  });

  test("is solved by a black hole in Lemaître's coordinates, with z as the radius", () => {
    const R = '(3/2 * (z + 2 - t))^(2/3)';
    const initialData = fourMetric({ xx: `(${R})^2`, yy: `(${R} * sin(x))^2`, zz: `1 / ${R}` });
    const formulation = friedrichNagy({ mean_curvature: `2 / ${R}` });
    expect(largest(exactResiduals({ formulation, initialData }))).toBeLessThan(1e-12);
    expect(largest(exactResiduals({ formulation: friedrichNagy(), initialData }))).toBeGreaterThan(
      0.01,
    );
  });

  test("is Einstein's equation at random points of a spinning hole, in an arbitrary gauge", () => {
    const { system, initialData } = symbolicSetup({
      formulation: friedrichNagy({
        mean_curvature: 'sin(x * t + y - z)',
        acceleration: ['cos(y + t) / 3', 'x * sin(z - t) / 5'],
      }),
      initialData: kerrSchild({ spin: [0, 0, 0.6] }),
    });
    // The data give one slice. Every time derivative comes from the system's own equations.
    const scope = system.scope(equations`
      h^i_a = d_a(x^i) + beta^i d_a(t)
      g_ab = gamma_ij h^i_a h^j_b - alpha**2 d_a(t) d_b(t)
      vacuum_ab = ricci(g)_ab
      tide = riemann(g)^x_txt
    `);
    const constraints = [...system.constraints()]
      .filter(([name]) => ['torsion', 'curvature', 'bianchi'].includes(name))
      .flatMap(([, { components }]) => components);
    const terms = [...scope.evaluate('tide').components, ...scope.evaluate('vacuum_ab').components];
    const { inputs, run } = evaluator([...terms, ...constraints].map(system.eliminateTime));
    const { values } = initialValues(system, initialData);
    const jets = evaluator(inputs.map(substituteFields((name) => values.get(name))));
    const random = seededRandom(1);
    for (let sample = 0; sample < 3; sample++) {
      const point = { x: 2 + random(), y: 2 + random(), z: 2 + random(), t: random() };
      const [tide, ...residuals] = run([...jets.run(jets.inputs.map(({ name }) => point[name]))]);
      expect(Math.max(...residuals.map(Math.abs))).toBeLessThan(1e-11);
      expect(Math.abs(tide)).toBeGreaterThan(1e-3);
    }
  });

  test('has 37 fields, and is strongly hyperbolic', async () => {
    expect(system.rates.size).toBe(37);
    expect((await characteristics(system)).hyperbolicity).toBe('strong');
  });
});

describe('the almost-Killing gauge', () => {
  const both = (options) => ({
    lapse: almostKillingLapse({ ...options, from_rest: true }),
    shift: almostKillingShift(options),
  });
  const laws = equations`
    xi^a = delta^a_t
    strain_ab = 2 sym(D_a(xi_b))
    law_a = D^b(strain_ab) - 0.6 d_a(D_b(xi^b))
    constraint across_i = law_i
    constraint along = n^a law_a
  `;

  test('obeys its covariant equation at random points', () => {
    expect(
      largest(covariantResiduals({ gauge: both({ k: 0.6, sigma: 0 }) }, { laws })),
    ).toBeLessThan(1e-12);
  });

  test('has a shift that obeys the spatial part under any slicing', () => {
    const gauge = { shift: almostKillingShift({ k: 0.6, sigma: 0 }) };
    const { across, along } = covariantResiduals({ gauge }, { laws });
    expect(across).toBeLessThan(1e-12);
    expect(along).toBeGreaterThan(0.01);
  });

  test('leaves a spinning black hole at rest, and is strongly hyperbolic with Z4', async () => {
    const problem = {
      formulation: z4(),
      gauge: both(),
      initialData: kerrSchild({ spin: [0, 0.3, 0.5] }),
    };
    expect(largest(exactResiduals(problem))).toBeLessThan(1e-11);
    const { system, initialData } = symbolicSetup(problem);
    const background = { data: initialData, at: [2, 1, 3], directions: [[1, 2, 2]] };
    expect((await characteristics(system, background)).hyperbolicity).toBe('strong');
  });
});

test.each([
  ['cosine', 81],
  ['polynomial', 172.68],
])('a black hole stuffed with the %s profile solves the constraints', (profile, central) => {
  const initialData = stuffedBlackHole({ profile });
  const problem = { formulation: adm(), gauge: slicing, matter: [scalar()], initialData };
  const inside = { centre: [0.15, 0.15, 0.15, 0], halfWidth: 0.1 };
  for (const place of [inside, {}])
    expect(exactResiduals(problem, place).hamiltonian).toBeLessThan(1e-11);
  const setup = symbolicSetup(problem);
  const metric = initialValues(setup.system, setup.initialData).values.get('gamma_xx');
  expect(evaluate([metric], { x: 1e-6, y: 0, z: 0 })[0] / central).toBeCloseTo(1, 4);
});

test.each([
  [1, z3Wormhole()],
  [0, adm()],
])('a perturbed slice of mass %i solves the constraints', (mass, formulation) => {
  const initialData = perturbedSlice({ mass, height: { amplitude: 0.5, centre: 3, width: 1.3 } });
  const residuals = exactResiduals({ formulation, gauge: slicing, initialData });
  expect(Math.max(residuals.hamiltonian, residuals.momentum)).toBeLessThan(1e-12);
  expect(residuals.alpha).toBeGreaterThan(1e-3);
});
