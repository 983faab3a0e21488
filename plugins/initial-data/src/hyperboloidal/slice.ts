/** Conformally flat slices of constant mean curvature (Buchman, Pfeiffer and Bardeen 2009). */
import { equations, z, type Equations } from '@lapse/core';
import { add, Scope, type Tensor } from '@lapse/tensor';

export type Vector = readonly [number, number, number];

export interface Hole {
  readonly c: number;
  readonly position: Vector;
  readonly spin: Vector;
  readonly momentum: Vector;
  readonly q: Vector;
}

export const ORIGIN: Vector = [0, 0, 0];

export const sliceOptions = {
  mean_curvature: z
    .number()
    .positive('a slice reaches future null infinity only if its mean curvature is positive')
    .describe('of the slice, positive for expansion'),
  scri_radius: z.number().positive().default(1).describe('the coordinate radius of null infinity'),
};

function curvatureOf({ c: C, position, spin: S, momentum: P, q: Q }: Hole): Tensor {
  return new Scope(equations({ C, position, S, P, Q })`
    flat_ij = delta_ij
    metric flat
    R = sqrt((x_i - position_i) (x^i - position^i))
    n_i = (x_i - position_i) / R
    A_ij = C (3 n_i n_j - delta_ij) / R**3
      - 6 sym(levi_ikl S^k n^l n_j) / R**3
      - 3/2 (2 sym(P_i n_j) + P^k n_k (n_i n_j - delta_ij)) / R**2
      + 3/2 (2 sym(Q_i n_j) + Q^k n_k (delta_ij - 5 n_i n_j)) / R**4
  `).evaluate('A_ij');
}

/** Completes `Omega` to the 3+1 view. There K_ij is negative for expansion, unlike in the paper. */
export function cmcSlice(curvature: number, scri: number, holes: readonly Hole[]): Equations {
  const total = holes.map(curvatureOf).reduce((sum, { components }) => ({
    ...sum,
    components: sum.components.map((each, at) => add(each, components[at])),
  }));
  return equations({ curvature, scri, total })`
    A_ij = total_ij
    export gamma_ij = delta_ij / Omega**2
    export K_ij = -Omega A_ij - curvature / 3 gamma_ij
    export meanCurvature = curvature
    export outerEdge = scri
  `;
}
