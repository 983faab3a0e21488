import { point } from '@lapse/analysis';
import { periodic } from '@lapse/boundaries';
import { component, equations, formula } from '@lapse/core';
import { tetradCmc, tetradScalar } from '@lapse/formulations';
import { cartesian } from '@lapse/grids';
import { cmcSchwarzschild } from '@lapse/initial-data';
import { Matrix, maxNorm, factorise } from '@lapse/numerics';
import {
  componentsFor,
  evaluate,
  evaluator,
  field,
  partial,
  Scope,
  substituteFields,
  subtract,
} from '@lapse/tensor';
import { seededRandom, symbolicSetup } from '@lapse/testing';
import { expect, test } from 'vitest';
import { evolution, gauge, inTriad, triad } from '../packages/formulations/src/tetrad/equations.js';
import { resultsOf } from './support.js';

const K = 0.7;

/** Any spacetime. The connection is what the commutators of the tetrad say it is. */
const spacetime = () =>
  new Scope(inTriad({ K })`
    fields B_a^i, Omega, lapse, beta^i, psi, zeta_a, varphi
    eta_ab = delta_ab
    metric eta_ab
    coframe^a_i = 3 levi^abc levi_ijk B_b^j B_c^k / (levi^def levi_lmn B_d^l B_e^m B_f^n)
    turning_ab = (dt(B_a^i) - beta^k d_k(B_a^i) + B_a^k d_k(beta^i)) coframe_bi
    expansion = -turning^a_a
    Khat_ab = -tracefree(sym(turning_ab)) / lapse
    twist_ab = levi_a^cd B_c^k d_k(B_d^i) coframe_bi
    Nhat_ab = tracefree(sym(twist_ab))
    varpi = (dt(varphi) - beta^k d_k(varphi) + expansion / 3 varphi) / lapse

    # The gauge.
    slicing = 3 (dt(Omega) - beta^k d_k(Omega)) - expansion Omega + K lapse
    nester_ab = twist_ab - Nhat_ab
    harmonic^i = B^ak d_k(B_a^i)
    potential = expansion + 3/2 B^ak d_k(zeta_a)
    potential_a = levi_a^bc turning_bc / 2 - B_a^k d_k(psi) - levi_a^bc B_b^k d_k(zeta_c)

    normal^μ = Omega (delta^μ_t - delta^μ_i beta^i) / lapse
    leg_a^μ = Omega B_a^i delta^μ_i
    coleg^a_μ = coframe^a_i (delta^i_μ + beta^i delta^t_μ) / Omega
    g_μν = coleg^a_μ coleg_aν - (lapse / Omega)**2 delta^t_μ delta^t_ν
    upper^μν = leg_a^μ leg^aν - normal^μ normal^ν
    R_μν = ricci(g)_μν
    T_μν = (R_μν - upper^ρσ R_ρσ g_μν / 2) / (8 pi)
    export rho = T_μν normal^μ normal^ν
    export S_i = -T_iν normal^ν
    export S_ij = T_ij
    Phi = Omega varphi
    box = upper^μν (d_μν(Phi) - christoffel(g)^ρ_μν d_ρ(Phi))
    F_μν = d_μ(Phi) d_ν(Phi) - upper^ρσ d_ρ(Phi) d_σ(Phi) g_μν / 2
  `);

const withSlopes = (exprs, axes) => exprs.flatMap((e) => [e, ...axes.map((a) => partial(e, a))]);

/** Random Taylor coefficients, moved as little as will make the conditions hold. */
function taylorData(conditions, seed) {
  const random = seededRandom(seed);
  const values = new Map();
  const ones = ['B_x^x', 'B_y^y', 'B_z^z', 'Omega', 'lapse'].map((name) => field(name));
  const valueOf = (leaf) => {
    if (!values.has(leaf)) values.set(leaf, Number(ones.includes(leaf)) + 0.2 * (random() - 0.5));
    return values.get(leaf);
  };
  const { inputs, run } = evaluator(conditions);
  const x = inputs.map(valueOf);
  let correct;
  for (let round = 0; round < 20; round++) {
    const misses = run(x);
    if (maxNorm(misses) > 1e-4) {
      const slopes = Matrix.of(
        x.map((value, n) =>
          run(x.with(n, value + 1e-7)).map((miss, i) => (miss - misses[i]) / 1e-7),
        ),
      );
      const { solve } = factorise(slopes.transpose().times(slopes));
      correct = (left) => slopes.apply(solve(left));
    }
    correct(misses).forEach((change, n) => (x[n] -= change));
  }
  inputs.forEach((leaf, n) => values.set(leaf, x[n]));
  return (exprs) => {
    const each = evaluator(exprs);
    return maxNorm(each.run(each.inputs.map(valueOf)));
  };
}

test('every tetrad equation follows from Einstein’s, for random Taylor data in the gauge', () => {
  const exact = spacetime();
  const parts = (text) => exact.evaluate(text).components;
  // Its trace and its antisymmetric part.
  const nester = exact.lookup('nester', 2).components.filter((_, at) => [0, 1, 2, 5].includes(at));
  const conditions = [
    ...withSlopes([...parts('slicing'), ...nester, ...parts('harmonic^i')], [0, 1, 2, 3]),
    ...withSlopes([...parts('potential'), ...exact.lookup('potential', 1).components], [0, 1, 2]),
  ];
  const systemWith = (matter) =>
    symbolicSetup({
      formulation: tetradCmc(),
      matter: [matter],
      initialData: cmcSchwarzschild({ mean_curvature: K, mass: 0 }),
    }).system;
  const anyMatter = component({
    kind: 'matter',
    name: 'any',
    description: 'Whatever the Einstein tensor asks for',
    create: () => ({
      equations: equations`
        fields rho, S_i, S_(ij)
        dt(rho) = 0
        dt(S_i) = 0
        dt(S_ij) = 0
      `,
    }),
  });
  const [system, withScalar] = [anyMatter(), tetradScalar()].map(systemWith);
  const values = new Map(
    [...system.fields, ...withScalar.fields].flatMap((each) => [
      ...componentsFor(each, exact.lookup(each.name, each.slots.length)),
    ]),
  );
  const inSpacetime = substituteFields((name) => values.get(name));
  const missOf = ({ rates }, pattern) =>
    [...rates]
      .filter(([name]) => pattern.test(name))
      .map(([name, rate]) => subtract(inSpacetime(rate), partial(values.get(name), 3)));
  const solves = system.scope(gauge()).equationsFor('solve', system.fields);
  const residuals = {
    evolution: missOf(system, /^(B|Khat|Nhat|Omega)/),
    constraints: [...system.constraints().values()].flatMap(({ components }) =>
      components.map(inSpacetime),
    ),
    solves: [...solves.values()].map(inSpacetime),
  };
  expect(Object.values(residuals).map(({ length }) => length)).toEqual([22, 16, 9]);

  // With the scalar as the only matter, its equation is the wave equation.
  const own = (text) => withScalar.quantity(text).components.map(inSpacetime);
  const stress = [...own('rho'), ...own('S_i'), ...own('S_ij')];
  const sources = ['F_μν normal^μ normal^ν', '-F_iν normal^ν', 'F_ij'].flatMap(parts);
  const traces = ['(T_μν - F_μν) normal^μ normal^ν', '(T_μν - F_μν) upper^μν', 'box'].flatMap(
    parts,
  );
  const scalar = [
    ...missOf(withScalar, /^varp/),
    ...stress.map((each, at) => subtract(each, sources[at])),
  ];

  const largest = taylorData([...conditions, ...traces], 1);
  for (const [name, exprs] of Object.entries({ ...residuals, scalar })) {
    expect(largest(exprs), name).toBeLessThan(1e-11);
  }
  for (const name of ['Nhat_xy', 'Khat_xy', 'S_x'])
    expect(largest([values.get(name)])).toBeGreaterThan(1e-4);
});

test('Bianchi VI₀ evolves as it should, with a connection that is not zero', async () => {
  const A = formula('t^(-1/4) * exp(t^2 / 2)');
  const given = inTriad({ A })`
    Omega = 1
    lapse = A
    beta^i = 0
    rotation_a = 0
    expansion = t + 3 / (4 t)
    meanCurvature = expansion / A
  `;
  const bianchi = (kind, made) =>
    component({ kind, name: 'bianchi', description: '', create: () => made })();
  const exact = inTriad({ A })`
    export B_a^i = (exp(-z) delta_a^x delta_x^i + exp(z) delta_a^y delta_y^i) / sqrt(t) + delta_a^z delta_z^i / A
    export Khat_ab = (t - 3 / (4 t)) / A (delta_a^z delta_b^z - delta_ab / 3)
    export Nhat_ab = -(delta_a^x delta_b^y + delta_a^y delta_b^x) / A
    constraint torsion_a^i = levi_abc delta^bd delta^ce B_d^k d_k(B_e^i) - Nhat_ab delta^bc B_c^i
  `;
  const names = ['B_x^x', 'B_y^y', 'B_z^z', 'Khat_zz', 'Nhat_xy'];
  const results = await resultsOf(
    {
      grid: cartesian({ upper: 1, points: [1, 1, 1] }),
      boundary: periodic(),
      formulation: bianchi('formulation', {
        equations: equations`
          ${given}
          ${triad()}
          ${evolution()}
        `,
      }),
      initialData: bianchi('initial_data', { equations: exact }),
      time: { start: 1, until: 1.5, step: 0.005 },
      analysis: Object.fromEntries(names.map((name) => [name, point({ of: name })])),
    },
    { backend: 'wasm' },
  );
  const scope = new Scope(exact);
  const valueOf = (text) => evaluate(scope.evaluate(text).components, { z: 0, t: 1.5 })[0];
  for (const part of ['torsion_x^y', 'torsion_y^x']) expect(valueOf(part)).toBeCloseTo(0, 14);
  for (const name of names) expect(results[name], name).toBeCloseTo(valueOf(name), 8);
});
