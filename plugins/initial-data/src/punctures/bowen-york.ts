import { equations, type Equations, type Expr } from '@lapse/core';
import { LOWER, Scope, sum, tensor, componentOf, type Tensor } from '@lapse/tensor';

export type Vector = readonly [x: number, y: number, z: number];

export interface Hole {
  readonly mass: number;
  readonly position: Vector;
  readonly momentum: Vector;
  readonly spin: Vector;
}

/**
 * Defines `A_ij`, which solves the momentum constraint (Bowen and York 1980), and `poles`, the
 * conformal factor that the holes would have at rest.
 */
export function bowenYork(
  holes: readonly Hole[],
  bareMasses: readonly (Expr | number)[] = holes.map(({ mass }) => mass),
): Equations {
  const each = holes.map(
    ({ position: centre, momentum: P, spin: S }, at) =>
      new Scope(equations({ centre, P, S, mass: bareMasses[at] })`
        flat_ij = delta_ij
        metric flat
        X^i = x^i - centre^i
        distance = sqrt(X^i X_i)
        n^i = X^i / distance
        pole = mass / (2 distance)
        A_ij = 3 / distance**2 (sym(P_i n_j) - (delta_ij - n_i n_j) P^k n_k / 2)
          + 6 / distance**3 sym(n_i levi_jkl S^k n^l)
      `),
  );
  const curvatures = each.map((scope) => scope.lookup('A', 2) as Tensor);
  const total = tensor([LOWER, LOWER], (i, j) => sum(curvatures.map((A) => componentOf(A, i, j))));
  const [first, second = 0] = each.map((scope) => scope.evaluate('pole'));
  return equations({ total, first, second })`
    A_ij = total_ij
    poles = 1 + first + second
  `;
}
