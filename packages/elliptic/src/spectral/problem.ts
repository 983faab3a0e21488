import type { Equations } from '@lapse/tensor';
import type { Chart } from './charts.js';
import type { Patchwork } from './patchwork.js';
import type { Point } from './pullback.js';
import type { SpectralSolution } from './solution.js';

/** An unknown number, which the equations use by name. */
export interface Eigenvalue {
  readonly guess: number;
  /** A term that vanishes at one point, such as `phi - 0.1`. */
  readonly condition: string;
  /** By default the origin. */
  readonly at?: Point;
}

export interface SpectralProblem {
  /**
   * Declares the unknown `fields`. The right-hand side of `solve(u) = …` vanishes everywhere, and
   * those of `inner(u) = …` and `outer(u) = …` on the faces. `guess(u) = …` is 0 by default.
   */
  readonly equations: Equations;
  readonly chart: Chart;
  readonly eigenvalues?: Readonly<Record<string, Eigenvalue>>;
  /** The grid grows until the last coefficients are below this fraction; by default 1e-10. */
  readonly accuracy?: number;
  /** Newton's method ends with a step below this fraction of the largest unknown; by default 1e-8. */
  readonly tolerance?: number;
  /** The grid grows no further; by default 2500 in one dimension, and 60,000 or 400,000 in more. */
  readonly maxUnknowns?: number;
  /** A solution to start from, in place of the guesses, and with at least its points. */
  readonly start?: SpectralSolution;
  /** What is being solved for, and what to try if that fails, for error messages. */
  readonly name?: string;
  readonly advice?: string;
}

export interface SpectralDomain {
  readonly chart: Chart;
  /** Statements that hold here alone: definitions, conditions on the faces, and further fields. */
  readonly equations?: Equations;
  /** The components of all fields at a point, in place of the statements `guess(…)`. */
  guess?(x: number, y: number, z: number): ArrayLike<number>;
}

/** Domains may touch or overlap. A face that lies within others is joined to them. */
export interface PatchworkProblem extends Omit<SpectralProblem, 'chart' | 'start'> {
  readonly domains: readonly SpectralDomain[];
  /** A solution on the same number of domains; their charts may have moved. */
  readonly start?: Patchwork;
}
