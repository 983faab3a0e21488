import { characteristics } from '@lapse/characteristics';
import { component, equations } from '@lapse/core';
import { z211, z3, z3Wormhole, z4 } from '@lapse/formulations';
import { gammaDriver, harmonicLapse, harmonicShift, onePlusLog, zeroShift } from '@lapse/gauges';
import { fourMetric, gaugeWave, kerrSchild, sliceOf, weberWheeler } from '@lapse/initial-data';
import { ONE, Scope } from '@lapse/tensor';
import { einsteinResiduals, exactResiduals, seededRandom, symbolicSetup } from '@lapse/testing';
import { describe, expect, test } from 'vitest';

const largest = (residuals, pattern = /./) =>
  Math.max(
    ...Object.keys(residuals).flatMap((name) => (pattern.test(name) ? residuals[name] : [])),
  );
const given = (kind, made) =>
  component({ kind, name: 'given', description: '', create: () => made })();
const harmonic = { lapse: harmonicLapse(), shift: harmonicShift() };
const normal = (lapse = harmonicLapse()) => ({ lapse, shift: zeroShift() });
const onHalfPlane = (t) => ({ centre: [1.3, 0, 0.7, t], halfWidth: 0, count: 1 });

/**
 * Any metric and any covector Z solve R_ab + 2 ∇_(a Z_b) = 8π (T_ab − T g_ab / 2) for some T. This
 * gives that T as matter, the lapse and shift as prescribed, and the rest as data.
 */
function manufactured(spacetime, fields) {
  const slice = sliceOf(spacetime).equations;
  const scope = new Scope(equations`
    ${slice}
    metric g_ab
    n_a = -alpha d_a(t)
    extended_ab = ricci(g)_ab + 2 sym(D_a(W_b))
    T_ab = (extended_ab - extended^c_c / 2 g_ab) / (8 pi)
  `);
  const terms = { energy: 'n^a n^b T_ab', flow: '-n^a T_ai', stress: 'sym(T_ij)', N: 'alpha' };
  const bound = Object.fromEntries(
    Object.entries({ ...terms, shift: 'beta^i', along: '-n^a W_a' }).map(([name, term]) => [
      name,
      scope.evaluate(term),
    ]),
  );
  const source = equations(bound)`
    export rho = energy
    export S_i = flow_i
    export S_ij = stress_ij
  `;
  const data = equations(bound)`
    ${slice}
    ${fields}
    export Theta = along
  `;
  return {
    gauge: {
      lapse: given('lapse', { equations: equations(bound)`export alpha = N` }),
      shift: given('shift', { equations: equations(bound)`export beta^i = shift^i` }),
    },
    matter: [given('matter', { equations: source })],
    initialData: given('initial_data', { equations: data }),
  };
}

describe('in three dimensions', () => {
  test.each([
    ['Z4', z4({ zeta: 0.3, mu: 0.4 })],
    ['Z3', z3({ n: 0.7 })],
  ])("%s is Einstein's equation at random points", (_, formulation) => {
    expect(largest(einsteinResiduals({ formulation }))).toBeLessThan(1e-12);
  });

  test('Z4 is the covariant equation when Z is not zero', () => {
    const spacetime = equations`
      g_ab = eta_ab + (sym(d_a(sin(x + t)) d_b(y z)) + cos(t - y) d_a(x t) d_b(x t)) / 20
      W_a = sin(y - t) d_a(x z) + cos(x + z) d_a(t y)
    `;
    const problem = manufactured(spacetime, equations`export Z_i = W_i`);
    const residuals = exactResiduals({ formulation: z4(), ...problem });
    expect(largest(residuals, /^[KTZAD]|^gamma/)).toBeLessThan(1e-12);
    expect(residuals.hamiltonian).toBeGreaterThan(0.1);
  });

  test('with the harmonic gauge, all 50 fields of Z4 follow a shifted gauge wave', () => {
    const initialData = gaugeWave({ amplitude: 0.3, wavevector: [0.3, 0.2, -0.1], shifted: true });
    const problem = { formulation: z4({ eta: 1, kappa: 1 }), gauge: harmonic, initialData };
    expect(symbolicSetup(problem).system.rates.size).toBe(50);
    expect(largest(exactResiduals(problem))).toBeLessThan(1e-11);
  });
});

test('Z3 on a line is solved by a black hole in Kerr-Schild coordinates', () => {
  const initialData = fourMetric({ tt: '2/x - 1', tx: '2/x', xx: '1 + 2/x', yy: 'x^2', zz: 'x^2' });
  const residuals = exactResiduals({ formulation: z3Wormhole(), gauge: harmonic, initialData });
  expect(largest(residuals, /^(?!alpha|beta|Ar|b$)/)).toBeLessThan(1e-12);
});

test("Z3 on a line is Einstein's equation for an arbitrary spherical metric", () => {
  // y is the latitude, and the points lie on the equator.
  const spacetime = equations`
    g_ab = -(1 + sin(x - 2 t) / 5) d_a(t) d_b(t) + cos(x t) / 3 sym(d_a(t) d_b(x))
      + (2 + sin(3 x + t)) d_a(x) d_b(x)
      + exp(x + cos(x - t)) (d_a(y) d_b(y) + cos(y)**2 d_a(z) d_b(z))
    W_a = 0
  `;
  const problem = { formulation: z3Wormhole({ n: 0.7 }), ...manufactured(spacetime, equations``) };
  const random = seededRandom(3);
  for (let sample = 0; sample < 3; sample++) {
    const point = { centre: [random(), 0, 0, random()], halfWidth: 0, count: 1 };
    expect(largest(exactResiduals(problem, point))).toBeLessThan(1e-12);
  }
});

describe('Z(2+1)+1', () => {
  test('is the covariant equation, with twist, matter and Z', () => {
    const spacetime = equations`
      u = x**2 + y**2
      around_a = x d_a(y) - y d_a(x)
      turn_a = around_a / u + (sin(u + t) d_a(z) + cos(z - 2 t) d_a(u)) / 7
      out_a = d_a(u) / 2
      g_ab = -(1 + sin(u + z - t) / 5) d_a(t) d_b(t) + (1 + cos(z t + u) / 6) d_a(z) d_b(z)
        + (1 + sin(z + t) / 4) (out_a out_b / u + u exp(u cos(z - u t) / 5) turn_a turn_b)
        + sin(t + u z) / 5 sym(out_a d_b(z))
      W_a = sin(z - t) d_a(u) + cos(u + t) d_a(z t) + sin(u z + t) around_a
    `;
    const stored = { name: 'stored components', labels: ['r', 'z'] };
    const fields = equations({}, { P: stored })`
      xi^i = x delta^i_y - y delta^i_x
      export Zphi = W_i xi^i / (gamma_jk xi^j xi^k)
      across_i = W_i - Zphi gamma_ij xi^j
      export Z_P = delta_Pz across_z + (sum_P - delta_Pz) (x across_x + y across_y) / u
    `;
    const ones = { slots: [{ space: stored, up: false }], components: [ONE, ONE] };
    const problem = manufactured(
      spacetime,
      equations({ ones }, { P: stored })`
        ${fields}
        sum_P = ones_P
      `,
    );
    const residuals = exactResiduals(
      { formulation: z211(), ...problem, gauge: { ...problem.gauge, shift: zeroShift() } },
      onHalfPlane(0.4),
    );
    expect(largest(residuals, /^(?!hamiltonian|momentum|theta|z$)/)).toBeLessThan(1e-11);
    expect(residuals.hamiltonian).toBeGreaterThan(0.1);
  });

  test('is solved by Kerr in Boyer-Lindquist slices, seen by observers who turn with it', () => {
    // R is quasi-isotropic, and r the Boyer-Lindquist radius.
    const kerr = equations({ a: 0.9 })`
      u = x**2 + y**2
      radius = r + 1 + (1 - a**2) / (4 r)
      Sigma = radius**2 + a**2 (z / r)**2
      Delta = radius**2 - 2 radius + a**2
      A = (radius**2 + a**2)**2 - Delta a**2 u / r**2
      omega = 2 a radius / A
      turn_a = (x d_a(y) - y d_a(x)) / u + t d_a(omega)
      g_ab = -Sigma Delta / A d_a(t) d_b(t) + A u / (Sigma r**2) turn_a turn_b
        + Sigma / r**2 (d_a(sqrt(u)) d_b(sqrt(u)) + d_a(z) d_b(z))
    `;
    const problem = { formulation: z211(), gauge: normal() };
    const initialData = given('initial_data', sliceOf(kerr));
    expect(largest(exactResiduals({ ...problem, initialData }, onHalfPlane(0.5)))).toBeLessThan(
      1e-10,
    );
  });

  test('is solved by the Weber-Wheeler pulse', () => {
    const problem = { formulation: z211(), gauge: normal(), initialData: weberWheeler() };
    expect(largest(exactResiduals(problem, onHalfPlane(0.8)))).toBeLessThan(1e-11);
  });

  test('refuses a shift', () => {
    expect(() => symbolicSetup({ formulation: z211(), gauge: harmonic }).system).toThrow(
      /needs the shift "zero"/,
    );
  });
});

describe('the principal symbol', () => {
  async function analyse(formulation, gauge, initialData, at = [1.3, 0.4, 2]) {
    const setup = symbolicSetup({ formulation, gauge, initialData });
    const directions = [
      [3, 0, 4],
      [1, 0, 0],
    ];
    return characteristics(setup.system, { data: setup.initialData, at, directions });
  }
  const counts = ({ speeds }) =>
    speeds.map(({ speed, multiplicity }) => `${multiplicity} × ${Number(speed.toFixed(9))}`);

  test('of Z4 has 7 fields each way, and 24 at rest', async () => {
    const found = await analyse(z4({ m: 0.5, zeta: 0.3 }), normal(onePlusLog({ n: 4 })));
    expect(found.hyperbolicity).toBe('strong');
    expect(counts(found)).toEqual(['1 × -2', '6 × -1', '24 × 0', '6 × 1', '1 × 2']);
  });

  test('of Z(2+1)+1 likewise, with 12 at rest and the 2 of the twist potential', async () => {
    const found = await analyse(z211(), normal(onePlusLog({ n: 4 })), undefined, [1.3, 0, 2]);
    expect(found.hyperbolicity).toBe('strong');
    expect(counts(found)).toEqual(['1 × -2', '6 × -1', '14 × 0', '6 × 1', '1 × 2']);
  });

  test.each([
    ['Z4 at f = 1, m = 2', 'strong', z4(), normal()],
    ['Z4 at f = 1, m = 1', 'weak', z4({ m: 1 }), normal()],
    ['Z(2+1)+1 at f = 1, m = 1', 'weak', z211({ m: 1 }), normal()],
    ['Z3', 'strong', z3(), normal()],
  ])('of %s is %s', async (_, grade, formulation, gauge) => {
    expect((await analyse(formulation, gauge, undefined, [1, 0, 0])).hyperbolicity).toBe(grade);
  });

  test.each([
    ['Z4 with the harmonic gauge', 'strong', z4(), harmonic],
    ['Z4 with the puncture gauge', 'strong', z4(), { lapse: onePlusLog(), shift: gammaDriver() }],
    ['Z3 with μ = 1', 'strong', z3(), { lapse: onePlusLog(), shift: gammaDriver() }],
  ])('of %s is %s near a spinning hole', async (_, grade, formulation, gauge) => {
    const hole = kerrSchild({ spin: [0, 0, 0.6] });
    expect((await analyse(formulation, gauge, hole)).hyperbolicity).toBe(grade);
  });
});
