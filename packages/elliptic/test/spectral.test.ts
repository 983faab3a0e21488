import { equations, formula } from '@lapse/core';
import { describe, expect, test } from 'vitest';
import {
  axialChart,
  followSpectral,
  radialChart,
  solveSpectral,
  sphericalChart,
} from '../src/index.js';

describe('in spherical symmetry', () => {
  test('a nonlinear equation is solved out to infinity', () => {
    // u = √2 / √(4 + r²) solves Δu = −3u⁵, and so this equation too.
    const solution = solveSpectral({
      equations: equations`
        fields u
        solve(u) = delta^ij d_ij(u) - u**5 + 4 (2 / (4 + r**2))**(5/2)
        outer(u) = u
      `,
      chart: radialChart({ points: 8, scale: 2 }),
    });
    expect(solution.points[0]).toBeGreaterThan(8);
    expect(solution.at('u')).toBeCloseTo(Math.SQRT1_2, 10);
    expect(solution.at('d_y(u)', [0, 2, 0])).toBeCloseTo(-1 / 8, 9);
    expect(solution.sample(1, 2, 3)[0]).toBeCloseTo(1 / 3, 10);
    expect(solution.falloff('u')).toBeCloseTo(Math.SQRT2, 7);
    expect(solution.integral('3 u**5') / (4 * Math.PI)).toBeCloseTo(Math.SQRT2, 9);
  });

  test('the falloff is as accurate as the series', () => {
    const solution = solveSpectral({
      equations: equations`
        fields u
        solve(u) = delta^ij d_ij(u) + exp(-r**2)
        outer(u) = u
      `,
      chart: radialChart({ points: 24, scale: 3 }),
      accuracy: 1e-5,
    });
    expect(Math.abs(solution.falloff('u') - Math.sqrt(Math.PI) / 4)).toBeLessThan(3e-5);
  });

  test('Robin conditions on a shell give the throat of Schwarzschild', () => {
    const solution = solveSpectral({
      equations: equations`
        fields psi
        solve(psi) = delta^ij d_ij(psi)
        inner(psi) = normal^i d_i(psi) - psi / (2 r)
        outer(psi) = normal^i d_i(r (psi - 1))
      `,
      chart: radialChart({ inner: 0.5, outer: 4 }),
    });
    expect(solution.at('psi', [0, 0, 2])).toBeCloseTo(1.25, 9);
    expect(() => solution.at('psi')).toThrow(/outside/);
  });

  test('the Schrödinger-Newton ground state has its known energy and mass', () => {
    const star = solveSpectral({
      equations: equations`
        fields phi, V
        solve(phi) = delta^ij d_ij(phi) - 2 (V - energy) phi
        solve(V) = delta^ij d_ij(V) - phi**2
        outer(phi) = phi
        outer(V) = V
        guess(phi) = exp(-r**2 / 6)
        guess(V) = -2 / sqrt(2 + r**2)
      `,
      eigenvalues: { energy: { guess: -0.7, condition: 'phi - 1' } },
      chart: radialChart({ scale: 4 }),
    });
    // Guzmán and Ureña-López (2004).
    expect(star.eigenvalues.energy).toBeCloseTo(-0.69223, 4);
    expect(star.falloff('-V')).toBeCloseTo(2.0622, 3);
  });

  const oscillator = (stiffness: number) => ({
    equations: equations({ stiffness })`
      fields u
      solve(u) = delta^ij d_ij(u) + (energy - stiffness**2 r**2) u
      outer(u) = u
      guess(u) = (1 - 0.6 r**2) exp(-r**2 / 2)
    `,
    eigenvalues: { energy: { guess: 6.8, condition: 'u - 1' } },
    chart: radialChart({ outer: 9 }),
  });

  test('continuation follows an excited state of the oscillator', () => {
    const solution = followSpectral(oscillator, { from: 1, to: 5 });
    expect(solution.eigenvalues.energy).toBeCloseTo(35, 8);
  });

  test('continuation reports the fold of the Gelfand problem, at 3.32', () => {
    const gelfand = (lambda: number) => ({
      equations: equations({ lambda })`
        fields u
        solve(u) = delta^ij d_ij(u) + lambda exp(u)
        outer(u) = u
      `,
      chart: radialChart({ points: 16, outer: 1 }),
    });
    expect(() => followSpectral(gelfand, { from: 0, to: 4 })).toThrow(
      /turns back near 3\.32.*residual is/,
    );
  });

  test('a solution that is not smooth is refused for its accuracy', () => {
    const kinked = equations`
      fields u
      solve(u) = u - abs(r - 0.3)
    `;
    const chart = radialChart({ outer: 1 });
    expect(() => solveSpectral({ equations: kinked, chart, maxUnknowns: 100 })).toThrow(
      /last coefficients are/,
    );
  });
});

test.each([
  ['axial', axialChart({ points: 24, scale: 2 }), [0, 0, 0.3]],
  ['spherical', sphericalChart({ points: 14, polar: 12, scale: 2 }), [0.1, -0.05, 0.2]],
])('coupled scalar and vector equations are solved in the %s chart', (_, chart, centre) => {
  const bump = formula('1 / sqrt(4 + (x - c[0])^2 + (y - c[1])^2 + (z - c[2])^2)', { c: centre });
  const solution = solveSpectral({
    equations: equations({ bump })`
      fields u, W_i
      error = u - bump
      miss_i = W_i - d_i(bump)
      solve(u) = delta^ij d_ij(error) - u**5 + bump**5 + bump**2 delta^ij d_i(miss_j)
      solve(W_i) = delta^jk (d_jk(miss_i) + d_ij(miss_k) / 3) + bump**3 d_i(error)
      outer(u) = u
      outer(W_i) = W_i
    `,
    chart,
    accuracy: 1e-4,
  });
  const offset = [1, 2, -1].map((value, axis) => value - centre[axis]);
  const exact = 1 / Math.hypot(2, ...offset);
  const expected = [exact, ...offset.map((value) => -value * exact ** 3)];
  solution.sample(1, 2, -1).forEach((value, at) => expect(value).toBeCloseTo(expected[at], 4));
  expect(solution.at('W_y', [1, 2, -1])).toBeCloseTo(expected[2], 4);
});
