import { Scope, type Equations, type Expr } from '@lapse/tensor';
import { componentsOf } from '../statement.js';
import type { Point } from './pullback.js';
import type { Interpolator } from './scattered.js';
import type { SpectralSolution } from './solution.js';

/** A solution on several domains. Each point is read from the one that has it furthest from a face. */
export class Patchwork {
  private readonly shared: number;

  constructor(
    /** In the order of the domains. */
    readonly parts: readonly SpectralSolution[],
    equations: Equations,
  ) {
    this.shared = componentsOf(new Scope(equations).fields).length;
  }

  get eigenvalues(): Record<string, number> {
    return this.parts[0].eigenvalues;
  }

  /** The components of the fields that all domains share, fast enough to fill a grid. */
  readonly sample = (x: number, y: number, z: number): number[] =>
    this.partAt([x, y, z]).sample(x, y, z).slice(0, this.shared);

  /** Scalar terms that every domain defines, as fast as `sample`. */
  tabulated(terms: readonly string[]): Patchwork['sample'] {
    const tables = this.parts.map((part) => part.tabulated(terms));
    return (x, y, z) => tables[this.parts.indexOf(this.partAt([x, y, z]))](x, y, z);
  }

  /** A term at one point; by default the origin. */
  at(term: string, point: Point = [0, 0, 0]): number {
    return this.partAt(point).at(term, point);
  }

  /** Expressions in the fields, their derivatives and the coordinates, at many points. */
  interpolator(quantities: readonly Expr[]): Interpolator {
    const made = new Map<SpectralSolution, Interpolator>();
    return (points) => {
      const hosts = points.map((point) => this.partAt(point));
      const rows: number[][] = [];
      for (const part of new Set(hosts)) {
        const interpolate = made.get(part) ?? part.interpolator(quantities);
        made.set(part, interpolate);
        const own = [...points.keys()].filter((n) => hosts[n] === part);
        interpolate(own.map((n) => points[n])).forEach((row, at) => (rows[own[at]] = row));
      }
      return rows;
    };
  }

  /** The greatest value of a smooth term, between the nodes too, and where it lies. */
  maximum(term: string): { value: number; point: Point } {
    return this.parts
      .map((part) => part.maximum(term))
      .reduce((best, each) => (each.value > best.value ? each : best));
  }

  private partAt(point: Point): SpectralSolution {
    let [best, greatest] = [this.parts[0], -Infinity];
    for (const part of this.parts) {
      const depth = part.depthAt(point);
      if (depth > greatest) [best, greatest] = [part, depth];
    }
    return best;
  }
}
