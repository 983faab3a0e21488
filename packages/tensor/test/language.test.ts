import { describe, expect, test } from 'vitest';
import { equations, evaluate, formula, partial, Scope } from '../src/index.js';

const point = { x: 0.3, y: -0.7, z: 1.1, t: 0.2 };
const valuesOf = (written, term) => evaluate(new Scope(written).evaluate(term).components, point);
const largest = (values) => Math.max(...values.map(Math.abs));

const sphere = equations`
  g_ij = 4 / (1 + r**2)**2 delta_ij
  metric g
  v^i = x^i sin(x y) + levi^i_jk x^j d^k(z x)
`;

describe('geometry', () => {
  test('the unit three-sphere has curvature 6', () => {
    expect(valuesOf(sphere, 'g^ij ricci(g)_ij')[0]).toBeCloseTo(6, 11);
  });

  test('the Schwarzschild metric is Ricci flat, with the Kretschmann scalar 48 M² / r⁶', () => {
    const schwarzschild = equations`
      g_ab = delta_ab - 2 d_a(t) d_b(t) + 0.5 / r d_a(t + r) d_b(t + r)
      metric g_ab
      W_abcd = riemann(g)_abcd
    `;
    expect(largest(valuesOf(schwarzschild, 'ricci(g)_ab'))).toBeLessThan(1e-12);
    expect(valuesOf(schwarzschild, 'W_abcd W^abcd r**6')[0]).toBeCloseTo(3, 10);
  });

  test.each([
    ['the metric is covariantly constant', 'D_k(g_ij)'],
    ['the Lie derivative of the metric', 'Lie(v, g_ij) - 2 sym(D_i(v_j))'],
    ['the Ricci identity', 'D_i(D_j(v^k)) - D_j(D_i(v^k)) - riemann(g)^k_lij v^l'],
    ['the volume form', 'epsilon_ijk epsilon^ijk - 6'],
    ['a density', 'Lie(v, sqrt(det(g)), 1) - sqrt(det(g)) D_i(v^i)'],
  ])('%s', (_, identity) => {
    expect(largest(valuesOf(sphere, identity))).toBeLessThan(1e-11);
  });
});

test('fields have their independent components, with parities from the indices', () => {
  const [g, F] = new Scope(equations`fields g_(ij), F_[ij]`).fields;
  expect(g.components.map(({ name }) => name)).toEqual([
    'g_xx',
    'g_xy',
    'g_xz',
    'g_yy',
    'g_yz',
    'g_zz',
  ]);
  expect(F.components.map(({ parity }) => parity)).toEqual([
    [-1, -1, 1],
    [-1, 1, -1],
    [1, -1, -1],
  ]);
});

test.each([
  'sin',
  'cos',
  'tan',
  'exp',
  'log',
  'sqrt',
  'asin',
  'acos',
  'atan',
  'sinh',
  'cosh',
  'tanh',
  'asinh',
  'atanh',
  'abs',
])('the derivative of %s matches a difference quotient', (name) => {
  const f = formula(`${name}(x^2 + 0.2)`);
  const at = (x) => evaluate([f], { x })[0];
  expect(evaluate([partial(f, 0)], { x: 0.4 })[0]).toBeCloseTo(
    (at(0.40001) - at(0.39999)) / 2e-5,
    7,
  );
});

describe('a mistake is reported where it was written', () => {
  const check = (written) => () => new Scope(written).equationsFor('dt');

  test('free indices that differ', () => {
    const wrong = equations`
      fields gamma_(ij), K_(ij), alpha
      dt(gamma_ij) = -2 alpha K_ik
    `;
    expect(check(wrong)).toThrow(
      /dt\(gamma_ij\): free indices are i, j on the left but i, k on the right/,
    );
    expect(check(wrong)).toThrow(/language\.test\.ts:\d+/);
  });

  test('a misspelt name', () => {
    expect(
      check(equations`
      fields alpha
      dt(alpha) = alhpa
    `),
    ).toThrow('did you mean "alpha"?');
  });

  test('a right-hand side without the symmetry of its field', () => {
    expect(
      check(equations`
      fields g_(ij), v_i
      dt(g_ij) = d_i(v_j)
    `),
    ).toThrow('lacks the index symmetry');
  });
});
