import type { Expr, Rewrite } from '@lapse/tensor';

/** Coordinates X in which the points of a grid are evenly spaced. Components stay Cartesian. */
export interface Chart {
  /** Rewrites an expression in x so that its coordinates and derivatives mean X. */
  readonly rewrite: Rewrite;
  /** The change of X per length along an axis, in terms of X. */
  compression(axis: number): Expr;
}
