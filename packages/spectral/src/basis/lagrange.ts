/** The polynomial through values at any nodes, in barycentric form (Berrut and Trefethen 2004). */
import type { Arithmetic } from '@lapse/numerics';

export class Lagrange<T> {
  private readonly nodes: T[];
  /** The reciprocals of the barycentric weights. */
  private readonly products: T[];

  constructor(
    private readonly numbers: Arithmetic<T>,
    nodes: readonly number[],
  ) {
    const { of, subtract, multiply } = numbers;
    // In units of a quarter of the interval the products stay near 1.
    const unit = of(4 / (Math.max(...nodes) - Math.min(...nodes)));
    this.nodes = nodes.map(of);
    this.products = this.nodes.map((node, i) =>
      this.nodes.reduce(
        (product, other, j) =>
          i === j ? product : multiply(product, multiply(unit, subtract(node, other))),
        of(1),
      ),
    );
  }

  /** The weights that give the derivative at node `i`. */
  slopeAt(i: number): T[] {
    const { of, add, subtract, multiply, divide } = this.numbers;
    const { nodes, products } = this;
    const row = nodes.map((node, j) =>
      i === j ? of(0) : divide(products[i], multiply(products[j], subtract(nodes[i], node))),
    );
    return row.with(i, subtract(of(0), row.reduce(add)));
  }

  /** The weights that give the value anywhere. */
  valueAt(place: number): T[] {
    const { of, add, subtract, multiply, divide, size } = this.numbers;
    const gaps = this.nodes.map((node) => subtract(of(place), node));
    if (gaps.some((gap) => size(gap) === 0)) return gaps.map((gap) => of(size(gap) ? 0 : 1));
    const terms = gaps.map((gap, j) => divide(of(1), multiply(gap, this.products[j])));
    const total = terms.reduce(add);
    return terms.map((term) => divide(term, total));
  }
}
