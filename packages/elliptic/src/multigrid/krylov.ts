/** GMRES (Saad and Schultz 1986) on a grid's vectors. It keeps its remainder, to stop on the largest entry. */
import type { Measures, Vector, Vectors } from './vectors.js';

/** The most directions that one solve tries. */
const DIRECTIONS = 16;

/** The most vectors that it allocates. */
export const KRYLOV_VECTORS = DIRECTIONS + 2;

export class Krylov {
  /** What `solve` found. */
  readonly solution: Vector;
  /** Orthogonal but not normalised, which saves a pass. The first is the right-hand side. */
  private readonly basis: Vector[];

  constructor(
    private readonly vectors: Vectors,
    /** An operator close to the identity, on a multiple of a vector. It may reuse its result. */
    private readonly apply: (factor: number, vector: Vector) => Vector,
  ) {
    this.solution = vectors.create();
    this.basis = [vectors.create()];
  }

  get rhs(): Vector {
    return this.basis[0];
  }

  /** Returns whether the remainder fell to the `target`. `size` is that of the right-hand side. */
  solve(size: Measures, target: number): boolean {
    const { vectors, basis, solution: remainder } = this;
    const lengths = [size.norm];
    const projected = [size.norm];
    const triangle: number[][] = [];
    const rotations: [cos: number, sin: number][] = [];
    let { largest } = size;
    for (let k = 0; k < DIRECTIONS && largest > target; k++) {
      const column = this.extend(lengths);
      rotations.forEach(([cos, sin], i) => {
        const [upper, lower] = [column[i], column[i + 1]];
        [column[i], column[i + 1]] = [cos * upper + sin * lower, cos * lower - sin * upper];
      });
      const diagonal = Math.hypot(column[k], lengths[k + 1]);
      const [cos, sin] = [column[k] / diagonal, lengths[k + 1] / diagonal];
      const previous = k === 0 ? basis[0] : remainder;
      const gain = (-cos * projected[k]) / diagonal;
      ({ largest } = vectors.combine(remainder, sin * sin, previous, gain, basis[k + 1]));
      projected.splice(k, 1, cos * projected[k], -sin * projected[k]);
      rotations.push([cos, sin]);
      triangle.push(column.with(k, diagonal));
    }
    // A small remainder is about what the solution still lacks, so it is added too.
    const converged = largest <= target;
    let kept = Number(converged);
    for (let k = triangle.length - 1; k >= 0; k--, kept = 1) {
      const weight = projected[k] / triangle[k][k];
      for (let i = 0; i < k; i++) projected[i] -= weight * triangle[k][i];
      vectors.combine(this.solution, kept, remainder, weight / lengths[k], basis[k]);
    }
    return converged;
  }

  /** Adds a vector to the basis, and its length; returns its overlaps with the earlier ones. */
  private extend(lengths: number[]): number[] {
    const { vectors, basis } = this;
    const count = lengths.length;
    const next = (basis[count] ??= vectors.create());
    const image = this.apply(1 / lengths[count - 1], basis[count - 1]);
    let measures = vectors.combine(next, 1, image, 0, image, basis[0]);
    const overlaps = lengths.map((length, i) => {
      const overlap = measures.dot / length;
      measures = vectors.combine(next, 1, next, -overlap / length, basis[i], basis[i + 1]);
      return overlap;
    });
    lengths.push(measures.norm);
    return overlaps;
  }
}
