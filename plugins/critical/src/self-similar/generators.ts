/** Turns the perturbation equations into dy/dT = M(T) y, for the evolved fields at the points. */
import { factorise, Matrix } from '@lapse/numerics';
import { evaluator, leavesOf, type ExprOf } from '@lapse/tensor';
import type { Background } from './background.js';
import { resampling } from './half-period.js';
import type { PerturbationEquations } from './perturbation-equations.js';
import type { Slice } from './slice.js';

type Leaf = ExprOf<'field'>;

/** Any derivative of the background's fields, with a row for each of `times` times. */
export function backgroundTables(
  { slice, h, period }: Background,
  times: number,
): (leaf: Leaf) => Matrix {
  const fine = resampling(h.rows, -1, times).times(h);
  const slices = Array.from({ length: times }, (_, j) => slice.complete(fine.row(j)));
  const table = (name: string, power: number): Matrix =>
    Matrix.from(times, h.columns, (j, i) => slices[j][name][i] / slice.x[i] ** power);
  const fields: Record<string, Matrix> = {
    phi: table('hSum', 1),
    logGOverX2: table('logG', 2),
    gbarOverX2: table('gSum', 3),
    gbarEdge: table('gbarEdge', 0),
  };
  return ({ name, derivative: [x, , , t] }) => {
    const inTime =
      t === 0
        ? fields[name]
        : resampling(times, name === 'phi' ? -1 : 1, times, t).times(fields[name]);
    let result = Matrix.from(times, h.columns, (j, i) => inTime.get(j, i) * (2 / period) ** t);
    for (let order = 0; order < x; order++) result = result.times(slice.derivative.transpose());
    return result;
  };
}

/** The highest polynomials are damped at this rate, or they would pose as slowly decaying modes. */
const FILTER = { rate: 40, order: 14 };

function damping({ basis }: Slice): Matrix {
  const { count, nodes, lower, upper } = basis;
  const damped = Matrix.from(count, count, (i, k) => {
    const angle = Math.acos((2 * nodes[i] - lower - upper) / (upper - lower));
    return FILTER.rate * (k / (count - 1)) ** FILTER.order * Math.cos(k * angle);
  });
  return damped.times(basis.transform());
}

export function generators(
  background: Background,
  { evolved, constrained, residuals }: PerturbationEquations,
  times: number,
): Matrix[] {
  const { x, derivative } = background.slice;
  const points = x.length;
  const names = [...Object.keys(evolved), ...constrained];
  const state = Object.keys(evolved).length * points;
  const powers = [Matrix.identity(points), derivative, derivative.times(derivative)];

  const filter = damping(background.slice);
  const leaves = leavesOf(residuals, 'field');
  // Higher time derivatives cancel on a light cone, if not symbolically.
  const terms = leaves.filter(
    ({ name, derivative: [, , , t] }) => names.includes(name) && t <= Number(name in evolved),
  );
  const tableOf = backgroundTables(background, times);
  const { inputs, run } = evaluator(residuals);
  const tables = inputs.map((leaf) =>
    leaf.op === 'field' && !names.includes(leaf.name) ? tableOf(leaf) : undefined,
  );

  return Array.from({ length: times }, (_, j) => {
    // unknown × (rates of the evolved fields, and the constrained fields) = given × (evolved fields)
    const unknown = new Matrix(names.length * points, names.length * points);
    const given = new Matrix(state, names.length * points);
    for (let i = 0; i < points; i++) {
      const values = inputs.map(
        (leaf, at) => tables[at]?.get(j, i) ?? (leaf.op === 'symbol' ? x[i] : 0),
      );
      for (const term of terms) {
        const [order, , , t] = term.derivative;
        const first = names.indexOf(term.name) * points;
        run(values.with(inputs.indexOf(term), 1)).forEach((coefficient, equation) => {
          const row = equation * points + i;
          powers[order].row(i).forEach((weight, other) => {
            if (term.name in evolved && t === 0)
              given.add(first + other, row, -coefficient * weight);
            else unknown.add(row, first + other, coefficient * weight);
          });
        });
      }
    }
    const { solve } = factorise(unknown);
    const columns = Array.from({ length: state }, (_, column) => solve(given.row(column)));
    const together = (a: number, b: number): boolean =>
      Math.floor(a / points) === Math.floor(b / points);
    return Matrix.from(
      state,
      state,
      (a, b) => columns[b][a] - (together(a, b) ? filter.get(a % points, b % points) : 0),
    );
  });
}
