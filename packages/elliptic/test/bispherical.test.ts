import { equations } from '@lapse/core';
import { expect, test } from 'vitest';
import {
  bisphericalCharts,
  pointsWithin,
  radialChart,
  refitted,
  solveSpectral,
} from '../src/index.js';

const bodies = [
  { centre: 1.5, radius: 1 },
  { centre: -1.2, radius: 0.8 },
];

test('two uniform balls have the potential of two point masses, out to infinity', () => {
  const { balls, shells, weight, weightAt } = bisphericalCharts(bodies, {
    points: 10,
    polar: 12,
    azimuthal: 1,
  });
  const solution = solveSpectral({
    equations: equations({ weight })`
      fields u
      potential = weight u
      solve(u) = delta^ij d_ij(potential) + 3 density
    `,
    domains: [...balls, ...shells].map((chart, n) => ({
      chart,
      equations: equations({ value: Number(n < 2) })`density = value`,
    })),
    accuracy: 1,
  });
  const table = solution.tabulated(['u']);
  const potential = (x, y, z) => weightAt(x, y, z) * table(x, y, z)[0];
  for (const [x, y, z] of [
    [0, 0.3, 0],
    [-3, 1, 2],
    [100, -200, 50],
  ]) {
    const [a, b] = bodies.map(({ centre, radius }) => radius ** 3 / Math.hypot(x - centre, y, z));
    expect(potential(x, y, z) / (a + b)).toBeCloseTo(1, 4);
  }
  expect(potential(1.5, 0, 0)).toBeCloseTo(1.5 + 0.8 ** 3 / 2.7, 3);
});

test('a surface moves to an ellipsoid, and its charts can be inverted', () => {
  const level = ([x, y, z]) => 1 - ((x - 1.5) / 1.05) ** 2 - y ** 2 - (z / 0.97) ** 2;
  const chartsOf = (body) => bisphericalCharts([body, bodies[1]]);
  let [body] = bodies;
  for (let n = 0; n < 3; n++) ({ body } = refitted(body, chartsOf(body).balls[0], level));
  const { balls, shells } = chartsOf(body);
  for (const point of pointsWithin(balls[0], 1)) {
    expect(Math.abs(level(point))).toBeLessThan(5e-3);
    expect(balls[0].locate(...point)[0]).toBeCloseTo(1, 12);
    expect(shells[0].locate(...point)[0]).toBeCloseTo(-1, 12);
  }
});

test('spheres that touch are refused', () => {
  expect(() => bisphericalCharts([bodies[0], { centre: 0, radius: 0.5 }])).toThrow(/do not touch/);
});

test('equations may use min and max', () => {
  const solution = solveSpectral({
    equations: equations`
      fields u
      solve(u) = delta^ij d_ij(u) + max(6, r) + min(0, r)
      outer(u) = u
    `,
    chart: radialChart({ outer: 1, points: 8 }),
  });
  expect(solution.sample(0, 0, 0)[0]).toBeCloseTo(1, 10);
});
