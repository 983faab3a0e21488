/**
 * The area of one puncture's own horizon, straight from the solution and without a grid. It is nearly
 * a coordinate sphere, so a few polynomials in the direction describe it.
 */
import { equations, formula } from '@lapse/core';
import { findRoot, newton, sphereQuadrature } from '@lapse/numerics';
import {
  coordinates,
  evaluator,
  field,
  multiply,
  Scope,
  sum,
  symbol,
  type Expr,
} from '@lapse/tensor';
import { bowenYork, type Hole } from './bowen-york.js';

const DEGREE = 3;

/** Monomials in the unit vector that span the harmonics up to `DEGREE`. The first is 1. */
function exponents(): number[][] {
  const range = Array.from({ length: DEGREE + 1 }, (_, n) => n);
  return range
    .flatMap((a) => range.flatMap((b) => [0, 1].map((c) => [a, b, c])))
    .filter(([a, b, c]) => a + b + c <= DEGREE);
}

/** For the hole at `index`, whose horizon lies between two radii. `sample` gives u. */
export function horizonArea(
  holes: readonly Hole[],
  index: number,
  sample: (x: number, y: number, z: number) => ArrayLike<number>,
  [smallest, largest]: readonly number[],
): number {
  const centre = holes[index].position;
  const powers = exponents();
  const R = formula('sqrt((x - c[0])^2 + (y - c[1])^2 + (z - c[2])^2)', { c: centre });
  const unit = [...'xyz'].map((axis, i) => formula(`(${axis} - c) / R`, { c: centre[i], R }));
  const coefficients = powers.map((_, n) => symbol(`shape${n}`));
  const shape = sum(
    powers.map((each, n) =>
      multiply(coefficients[n], ...each.flatMap((power, i) => Array<Expr>(power).fill(unit[i]))),
    ),
  );
  const scope = new Scope(equations({ R, shape })`
    ${bowenYork(holes)}
    fields u
    psi = poles + u
    dF_i = d_i(log(R) - shape)
    steepness = sqrt(delta^ij dF_i dF_j)
    s^i = delta^ij dF_j / steepness
    expansion = R (d_i(s^i) + 4 s^i d_i(psi) / psi + A_ij s^i s^j / psi**4)
    area = psi**4 steepness R**3
  `);
  const { inputs, run } = evaluator(
    ['expansion', 'area'].map((name) => scope.evaluate(name).components[0]),
  );
  const gradient = [field('u', [1, 0, 0, 0]), field('u', [0, 1, 0, 0]), field('u', [0, 0, 1, 0])];
  const known = [...coordinates.slice(0, 3), field('u'), ...gradient, ...coefficients];
  const sources = inputs.map((leaf) => known.indexOf(leaf));

  const nodes = sphereQuadrature(2 * DEGREE).map(({ direction: n, weight }) => ({
    direction: n,
    weight,
    basis: powers.map(([a, b, c]) => n[0] ** a * n[1] ** b * n[2] ** c),
  }));
  /** The moments of the expansion, and the area, for the surface log R = `shape`. */
  const survey = (values: readonly number[]): { moments: number[]; area: number } => {
    const moments = powers.map(() => 0);
    let area = 0;
    for (const { direction, weight, basis } of nodes) {
      const radius = Math.exp(basis.reduce((total, each, n) => total + each * values[n], 0));
      const point = centre.map((at, i) => at + radius * direction[i]);
      const u = ([x, y, z]: number[]): number => sample(x, y, z)[0];
      const step = 1e-3 * radius;
      const slopes = point.map(
        (at, i) => (u(point.with(i, at + step)) - u(point.with(i, at - step))) / (2 * step),
      );
      const given = [...point, u(point), ...slopes, ...values];
      const [expansion, density] = run(sources.map((source) => given[source]));
      basis.forEach((each, n) => (moments[n] += weight * each * expansion));
      area += weight * density;
    }
    return { moments, area };
  };

  const sphere = (logRadius: number): number[] => powers.map((_, n) => (n === 0 ? logRadius : 0));
  const mean = (logRadius: number): number => survey(sphere(logRadius)).moments[0];
  const { solution } = newton({
    residual: (values) => survey([...values]).moments,
    guess: sphere(findRoot(mean, Math.log(smallest), Math.log(largest), 1e-3)),
    tolerance: 1e-6,
    name: 'the search for the horizon of a puncture',
    advice: 'Try a wider separation, or masses = "puncture"',
  });
  return survey([...solution]).area;
}
