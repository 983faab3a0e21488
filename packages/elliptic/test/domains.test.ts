import { equations } from '@lapse/core';
import { field } from '@lapse/tensor';
import { expect, test } from 'vitest';
import { axialChart, radialChart, solveSpectral, twoCentreCharts } from '../src/index.js';

test('touching domains find the surface term of a polytrope, with an eigenvalue and a mass', () => {
  // Inside, u = sin r / r up to the surface r = π; outside it is harmonic, and u = π/r − 1.
  const solution = solveSpectral({
    equations: equations`
      fields u, m
      solve(u) = delta^ij d_ij(u) + density
      solve(m) = x^i d_i(m) - r**3 density
      guess(u) = 4 / (2 + r) - 1
    `,
    eigenvalues: { depth: { guess: 0.5, condition: 'u - 1' } },
    domains: [
      {
        chart: radialChart({ outer: Math.PI, points: 8 }),
        equations: equations`
 density = u
 inner(m) = m
`,
      },
      {
        chart: radialChart({ inner: Math.PI, scale: Math.PI, points: 8 }),
        equations: equations`
          density = 0
          outer(u) = u + depth
        `,
      },
    ],
  });
  expect(solution.eigenvalues.depth).toBeCloseTo(1, 8);
  expect(solution.sample(0, 1, 0)[0]).toBeCloseTo(Math.sin(1), 8);
  expect(solution.at('m', [0, 0, 10])).toBeCloseTo(Math.PI, 8);
  expect(solution.parts[1].falloff('u')).toBeCloseTo(Math.PI, 7);
});

test('overlapping domains carry a vector in axial symmetry', () => {
  const solution = solveSpectral({
    equations: equations`
      fields V^i
      exact^i = d_j(z / r**3) delta^ij
      solve(V^i) = delta^jk d_jk(V^i)
      inner(V^i) = V^i - exact^i
      outer(V^i) = V^i - exact^i
    `,
    domains: [
      { chart: axialChart({ inner: 1, outer: 3, points: 12, logarithmic: true }) },
      { chart: axialChart({ inner: 2, outer: 5, points: 12, logarithmic: true }) },
    ],
    accuracy: 1e-7,
  });
  const [[value]] = solution.interpolator([field('V^y')])([[1, 2, 2]]);
  expect(value).toBeCloseTo(-12 / 3 ** 5, 7);
  expect(solution.maximum('V^z').value).toBeCloseTo(1, 6);
});

test('three shells around two centres converge exponentially', () => {
  const inner = [
    { centre: [1, 0.5, 0], radius: 0.1 },
    { centre: [-1, 0, 0.5], radius: 0.2 },
  ];
  const errorWith = (polar) => {
    const solution = solveSpectral({
      equations: equations({ a: inner[0].centre, b: inner[1].centre })`
        fields u
        exact = 1 / sqrt(delta_ij (x^i - a^i) (x^j - a^j)) + 2 / sqrt(delta_ij (x^i - b^i) (x^j - b^j))
        solve(u) = delta^ij d_ij(u)
        inner(u) = u - exact
        outer(u) = u
      `,
      domains: twoCentreCharts({ inner, points: polar, polar, azimuthal: 4 }).map((chart) => ({
        chart,
      })),
      accuracy: 1,
    });
    return Math.max(...solution.parts.map((part) => part.range('abs(u / exact - 1)').max));
  };
  const errors = [8, 14, 20].map(errorWith);
  expect(errors[1]).toBeLessThan(errors[0] / 10);
  expect(errors[2]).toBeLessThan(errors[1] / 10);
});

test('domains that leave a gap are refused', () => {
  const inner = [1, -1].map((x) => ({ centre: [x, 0, 0], radius: 0.1 }));
  const domains = twoCentreCharts({ inner }).map((chart) => ({ chart }));
  const laplace = equations`
    fields u
    solve(u) = delta^ij d_ij(u)
  `;
  expect(() => solveSpectral({ equations: laplace, domains: domains.slice(0, 2) })).toThrow(
    /outer face of domain 0 lies partly within other domains/,
  );
});
