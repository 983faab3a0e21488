import { excision, periodic, sommerfeld } from '@lapse/boundaries';
import { component, equations, formula, solve } from '@lapse/core';
import { axisymmetric, cartesian, spherical } from '@lapse/grids';
import { reduce } from '@lapse/analysis';
import { expect, test } from 'vitest';
import { resultsOf } from './support.js';
import { ellipticHook } from '@lapse/elliptic';

const bump = formula('1 / sqrt(1 + x^2 + y^2 + z^2)');

/** A scalar and a vector, coupled and nonlinear, with a Robin and a Dirichlet condition. */
const coupled = (exact) => equations({ exact })`
  error = u - exact
  miss_i = W_i - d_i(exact)
  solve(u) = (2 + exact) delta^ij d_ij(error) - u**3 + exact**3 + exact delta^ij d_i(miss_j) / 4
  solve(W_i) = delta^jk (d_jk(miss_i) + d_ij(miss_k) / 3) + exact**2 d_i(error)
  outer(u) = normal^i d_i(error) + error / r
  inner(u) = error
  outer(W_i) = miss_i
  inner(W_i) = miss_i
`;

async function solved(grid, { exact = bump, given = coupled(exact), ...rest } = {}) {
  let cost;
  const formulation = component({
    kind: 'formulation',
    name: 'elliptic',
    description: '',
    create: () => ({
      equations: equations({ exact })`
        fields u, W_i
        dt(u) = 0
        dt(W_i) = 0
        export error = abs(u - exact) + sqrt(delta^ij (W_i - d_i(exact)) (W_j - d_j(exact)))
      `,
      hook: ellipticHook({
        unknowns: ['u', 'W'],
        equations: given,
        tolerance: 1e-8,
        onSolve: (each) => (cost = each),
      }),
    }),
  });
  const { error } = await resultsOf(
    {
      task: solve(),
      grid,
      formulation: formulation(),
      boundary: sommerfeld(),
      analysis: { error: reduce({ of: 'error', operation: 'max' }) },
      ...rest,
    },
    { backend: 'wasm' },
  );
  return { error, ...cost };
}

test.each([
  ['a spherical grid', 4, (n) => spherical({ radius: 4, points: 8 * n + 1 })],
  ['a shell', 2, (n) => spherical({ radius: 4, inner_radius: 1, points: 8 * n, order: 2 })],
  [
    'a stretched half-plane',
    4,
    (n) => axisymmetric({ radius: 30, stretch: 1, points: 3 * n, rotating: false }),
  ],
  [
    'an octant',
    4,
    (n) => cartesian({ upper: 2, points: n + 1, mirrors: ['x', 'y', 'z'], centring: 'vertex' }),
  ],
])(
  'on %s, multigrid converges at order %i with no more cycles on finer grids',
  async (_, order, grid) => {
    const [coarse, fine] = [await solved(grid(12)), await solved(grid(24))];
    expect(Math.log2(coarse.error / fine.error)).toBeGreaterThan(order - 0.4);
    expect(fine.error).toBeLessThan(1e-3);
    expect(fine.cycles).toBeLessThan(Math.min(60, 1.25 * coarse.cycles));
  },
);

test('an axis can be periodic', async () => {
  const grid = cartesian({ upper: 1, points: [32, 1, 32] });
  const exact = formula('sin(pi * x + 1) * z / 3');
  const { error, cycles } = await solved(grid, { exact, faces: { x: periodic(), y: periodic() } });
  expect(error).toBeLessThan(1e-4);
  expect(cycles).toBeLessThan(60);
});

const vector = equations`
  solve(W_i) = delta^jk d_jk(W_i)
  outer(W_i) = W_i
`;

test.each([
  [
    'has no solution',
    /did not converge: the residual is .* Try/,
    equations`
    ${vector}
    solve(u) = delta^ij d_ij(u) + 5 exp(u)
    outer(u) = u
  `,
  ],
  [
    'lacks a boundary condition',
    /need outer\(u\)/,
    equations`
    ${vector}
    solve(u) = delta^ij d_ij(u)
  `,
  ],
  [
    'has a nonlinear boundary condition',
    /must be linear/,
    equations`
    ${vector}
    solve(u) = delta^ij d_ij(u)
    outer(u) = u**2 - 1
  `,
  ],
])('a problem that %s says so', async (_, message, given) => {
  await expect(solved(spherical({ radius: 1, points: 50 }), { given })).rejects.toThrow(message);
});

test('in an evolution, a face follows an evolved field, and a solve takes few cycles', async () => {
  const cycles = [];
  const exact = formula('(2 + sin(t)) / (1 + x^2 + y^2 + z^2)');
  const formulation = component({
    kind: 'formulation',
    name: 'driven',
    description: '',
    create: () => ({
      equations: equations({ exact })`
        fields u, edge
        dt(u) = 0
        dt(edge) = dt(exact)
        export error = abs(u - exact)
      `,
      initial: equations({ exact })`export edge = exact`,
      hook: ellipticHook({
        unknowns: ['u'],
        equations: equations({ exact })`
          solve(u) = delta^ij d_ij(u - exact) - u**3 + exact**3
          outer(u) = u - edge
        `,
        tolerance: 1e-6,
        onSolve: (cost) => cycles.push(cost.cycles),
      }),
    }),
  });
  const { error } = await resultsOf(
    {
      grid: axisymmetric({ radius: 2, points: 32, equatorial: true }),
      formulation: formulation(),
      boundary: excision(),
      time: { until: 0.5 },
      analysis: { error: reduce({ of: 'error', operation: 'max' }) },
    },
    { backend: 'wasm' },
  );
  expect(error).toBeLessThan(1e-4);
  expect(Math.max(...cycles.slice(12))).toBeLessThanOrEqual(4);
});
