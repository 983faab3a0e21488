/** The discrete equations: one at each node, but a boundary condition in place of the nearest. */
import { addScaled, Matrix } from '@lapse/numerics';
import type { Expr } from '@lapse/tensor';
import { partialsOf, type Partial } from '../statement.js';
import { Sites, type Layout } from './sites.js';

/** Residuals in the chart's coordinates. */
export interface ChartEquations {
  readonly interior: readonly Expr[];
  /** At the lower and the upper end of the first axis, by component, with gaps. */
  readonly faces: readonly (readonly (Expr | undefined)[])[];
  /** One for each eigenvalue. */
  readonly conditions: readonly { place: readonly number[]; carried: Expr }[];
}

/** A term of the Jacobian: at each site, `values` times `leaf` adds to the equation in `rows`. */
export interface Term {
  readonly sites: Sites;
  /** −1 where another equation has taken the row. */
  readonly rows: Int32Array;
  readonly leaf: Expr;
  readonly values: Float64Array;
}

interface Group {
  readonly sites: Sites;
  readonly rows: readonly Int32Array[];
  readonly partials: readonly Partial[];
  residuals(unknowns: Float64Array): Float64Array[];
  coefficients(unknowns: Float64Array): Float64Array[];
}

/** Terms this small in every row are round-off, such as mixed derivatives in an orthogonal chart. */
const NEGLIGIBLE = 1e-14;

export class Collocation {
  private readonly groups: Group[] = [];
  /** Each row is divided by its size at the guess, since compactification makes them very unequal. */
  readonly scales: Float64Array;

  constructor(
    readonly layout: Layout,
    { interior, faces, conditions }: ChartEquations,
    guess: Float64Array,
  ) {
    const { nodes, shape, length } = layout;
    const rowsOf = (count: number, row: (site: number) => number): Int32Array =>
      Int32Array.from({ length: count }, (_, site) => row(site));
    const bulk = interior.map((_, component) => rowsOf(nodes, (node) => component * nodes + node));
    this.add(new Sites(layout), interior, bulk);
    faces.forEach((residuals, side) => {
      const sites = new Sites(layout, [[2 * side - 1]]);
      const components = residuals.flatMap((residual, component) => (residual ? component : []));
      const rows = components.map((component) =>
        rowsOf(sites.count, (site) => {
          const node = site * shape[0] + side * (shape[0] - 1);
          bulk[component][node] = -1;
          return component * nodes + node;
        }),
      );
      this.add(
        sites,
        residuals.flatMap((residual) => residual ?? []),
        rows,
      );
    });
    conditions.forEach(({ place, carried }, at) => {
      const sites = new Sites(
        layout,
        place.map((value) => [value]),
      );
      this.add(sites, [carried], [Int32Array.of(length - conditions.length + at)]);
    });

    const sizes = new Float64Array(length);
    for (const term of this.terms(guess)) scatter(sizes, term.rows, sizeOf(term));
    this.scales = sizes.map((size) => 1 / (size || 1));
  }

  residual(unknowns: Float64Array): Float64Array {
    const result = new Float64Array(this.layout.length);
    for (const { rows, residuals } of this.groups) {
      residuals(unknowns).forEach((values, at) => scatter(result, rows[at], values));
    }
    return result.map((value, row) => value * this.scales[row]);
  }

  jacobian(unknowns: Float64Array): Term[] {
    return this.terms(unknowns)
      .map((term) => ({
        ...term,
        values: term.values.map((value, site) => {
          const row = term.rows[site];
          return row < 0 ? 0 : value * this.scales[row];
        }),
      }))
      .filter((term) => sizeOf(term).some((size) => !(size < NEGLIGIBLE)));
  }

  private terms(unknowns: Float64Array): Term[] {
    return this.groups.flatMap(({ sites, rows, partials, coefficients }) =>
      coefficients(unknowns).map((values, at) => {
        const { equation, leaf } = partials[at];
        return { sites, rows: rows[equation], leaf, values };
      }),
    );
  }

  private add(sites: Sites, residuals: readonly Expr[], rows: readonly Int32Array[]): void {
    const partials = partialsOf(residuals, (leaf) => this.layout.startOf(leaf) >= 0);
    this.groups.push({
      sites,
      rows,
      partials,
      residuals: sites.evaluator(residuals),
      coefficients: sites.evaluator(partials.map(({ coefficient }) => coefficient)),
    });
  }
}

function scatter(target: Float64Array, rows: Int32Array, values: Float64Array): void {
  for (let site = 0; site < rows.length; site++) {
    if (rows[site] >= 0) target[rows[site]] += values[site];
  }
}

/** Along each axis, the matrix that gives a term's leaf. */
const matricesOf = ({ sites, leaf }: Term): Matrix[] =>
  sites.shape.map((n, axis) =>
    leaf.op === 'field'
      ? (sites.matrix(axis, leaf.derivative[axis]) ?? Matrix.identity(n))
      : Matrix.from(n, 1, () => 1),
  );

/** At each site, the sum of the magnitudes of a term's entries in the Jacobian. */
function sizeOf(term: Term): Float64Array {
  const sums = matricesOf(term).map((matrix) =>
    Array.from({ length: matrix.rows }, (_, i) =>
      matrix.row(i).reduce((total, entry) => total + Math.abs(entry), 0),
    ),
  );
  return term.sites.outer(sums).map((size, site) => size * Math.abs(term.values[site]));
}

export function applyTerms(terms: readonly Term[], vector: Float64Array): Float64Array {
  const result = new Float64Array(vector.length);
  // Coupled equations use the same derivatives.
  const known = new Map<Sites, (leaf: Expr) => Float64Array>();
  for (const { sites, rows, leaf, values } of terms) {
    if (!known.has(sites)) known.set(sites, sites.leaves(vector));
    const found = known.get(sites)?.(leaf) as Float64Array;
    for (let site = 0; site < rows.length; site++) {
      if (rows[site] >= 0) result[rows[site]] += values[site] * found[site];
    }
  }
  return result;
}

export function assembleTerms(terms: readonly Term[], layout: Layout): Matrix {
  const jacobian = new Matrix(layout.length, layout.length);
  for (const term of terms) {
    const [first, second, third] = matricesOf(term);
    const start = layout.startOf(term.leaf);
    term.rows.forEach((row, site) => {
      if (row < 0) return;
      const line = Math.floor(site / first.rows);
      third.row(Math.floor(line / second.rows)).forEach((outer, k) =>
        second.row(line % second.rows).forEach((middle, j) => {
          if (outer * middle === 0) return;
          const from = start + first.columns * (j + second.columns * k);
          const target = jacobian.row(row).subarray(from, from + first.columns);
          addScaled(target, term.values[site] * outer * middle, first.row(site % first.rows));
        }),
      );
    });
  }
  return jacobian;
}
