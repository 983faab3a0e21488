/** What formulations, gauges, matter, initial data and boundaries provide. */
import type { Equations, Expr, Scope } from '@lapse/tensor';
import type { Domain, SavedParts } from './grid.js';
import type { Stage } from './integrator.js';
import type { Reconstruction } from './reconstruction.js';
import type { Results } from './results.js';
import type { System } from './system/assemble.js';
import type { BalanceLaw } from './system/balance-laws.js';

/** Right-hand sides, or values, by field component: `gt_xy`, `beta^z`. */
export type RHS = ReadonlyMap<string, Expr>;

/** Arrays by name: all that is needed to continue bit for bit. */
export type SavedState = Record<string, Float64Array>;

/** Work that does not fit a right-hand side: a solve in each stage, or state beside the grid's. */
export interface StageHook {
  /** The memory that it will take, beside the grid's own. */
  readonly bytes?: number;
  /** Whether it writes what other hooks read, as particles do the sources of a solve. It then runs first. */
  readonly providesSources?: boolean;
  /** After the initial data are set; not after a restore. */
  start?(time: number): void;
  /** The domain shows the state on which the stage's rates are evaluated, which is at `time`. */
  beforeStage?(stage: Stage, time: number, step: number): void;
  /** The domain shows the state that the stage has produced, which is at `time`. */
  afterStage?(stage: Stage, time: number, step: number): void;
  save?(): SavedState;
  restore?(state: SavedState): void;
  /** For state that is divided among processes: as for a domain, only the first has the saved arrays. */
  saveInParts?(): SavedParts;
  restoreInParts?(parts: SavedParts): void;
}

/** The right-hand sides of a whole system, and those among them that are balance laws. */
export interface Recast {
  readonly rates: RHS;
  readonly laws: ReadonlyMap<string, BalanceLaw>;
}

/** A formulation, a gauge condition or a matter model. */
export interface EquationSet {
  /**
   * Declares fields, gives `dt(…)` for each, and may give `project(…)` for after every step and
   * `limit(…)` for after every stage. It reads the 3+1 view, and whatever other sets export.
   */
  readonly equations: Equations;
  /**
   * Exports the initial value of each field in terms of the 3+1 data and of the set's other fields;
   * by default zero.
   */
  readonly initial?: Equations;
  /**
   * For the fields that have `flux(…)` and `source(…)` in place of `dt(…)`, unless the problem
   * chooses another. Those fields then get no artificial dissipation.
   */
  readonly reconstruction?: Reconstruction;
  /** How fast fields leave through a distant boundary, by name; by default 1. */
  readonly speeds?: Readonly<Record<string, number>>;
  /** For a formulation: matter does not act on its spacetime, so the constraints leave it out. */
  readonly ignoresMatter?: boolean;
  /** The power of 1/r with which fields decay there, by name, in place of the boundary's own. */
  readonly falloffs?: Readonly<Record<string, number>>;
  /** Fields that get no artificial dissipation. */
  readonly undamped?: readonly string[];
  /**
   * Scalar fields that stand for a radial derivative, so that their rates of change come with
   * ∂x u + 2u / x. Uniform grids difference them in a way that is stable at the centre, x = 0.
   */
  readonly gradients?: readonly string[];
  /**
   * For a weakly hyperbolic system in which a symmetric `tensor` changes at the rate −2 × the field
   * `through` × the lapse. Grids with an axis or a centre then add a restoring force of the size of
   * the truncation error, times the term `weight`, which should be the squared speed over the lapse.
   */
  readonly stiffened?: {
    readonly tensor: string;
    readonly through: string;
    readonly weight: string;
  };
  /**
   * Exported scalars that must stay positive everywhere, each with what has happened if it does not.
   * The run then fails with that reason.
   */
  readonly breakdowns?: Readonly<Record<string, string>>;
  /** Appended to the fields and exports, so that the set can be used more than once. */
  readonly suffix?: string;
  /**
   * Rewrites the merged system, as a reduction to first order must, since the gauge is part of it.
   * `scope` holds the definitions of these equations.
   */
  recast?(system: System, scope: Scope): Recast;
  /** Whether its hook divides its own work among processes. Each of them then holds the whole grid. */
  readonly dividesWork?: boolean;
  /** The same, for a hook that also works on a grid that is cut among the processes, as `particleHook` does. */
  readonly dividesGrid?: boolean;
  /** Called once, before the domain is opened. */
  hook?(domain: Domain, system: System): StageHook;
}

/** Initial data that were found numerically. */
export interface Solution {
  /** The components of the fields that the data's equations declare, in order, at any point. */
  sample(x: number, y: number, z: number): ArrayLike<number>;
  readonly results?: Results;
}

export interface InitialData {
  /**
   * Exports `gamma_ij`, `K_ij`, `alpha` and `beta^i`, which default to flat space, and any evolved
   * field by its own name. Fields that these equations declare take their values from `solve`.
   */
  readonly equations: Equations;
  solve?(): Solution | Promise<Solution>;
  /** Changes single evolved components, given the values that they would have had. */
  readonly overrides?: ReadonlyMap<string, (value: Expr) => Expr>;
  /** Added to each evolved component at each point. */
  noise?(component: string, x: number, y: number, z: number): number;
}

export type BoundaryCondition =
  | { readonly type: 'periodic' }
  | {
      /** The ghost layers follow equations of their own, with first derivatives taken inwards. */
      readonly type: 'evolved';
      readonly order: number;
      rates(system: System): RHS;
    }
  | {
      /** Ghost values lie on the polynomial through this many of the last points. */
      readonly type: 'extrapolated';
      readonly points: number;
      /** Replaces some right-hand sides on the last layer; `normal` is the flat outward normal. */
      edgeRates?(system: System, normal: readonly Expr[]): RHS;
    };

/** A condition that is imposed weakly, on a grid whose differences sum by parts. */
export interface PenaltyCondition {
  readonly type: 'penalty';
  /**
   * Gives `penalty(u)` for fields of the system: divided by the quadrature weight of the end, it joins
   * the right side of the `dt(u)` or `implicit(u)` there. Fields that these equations declare live on
   * the boundary; they need `dt(…)`, and start from `initial(…)` or else from zero.
   */
  equations(outward: 1 | -1): Equations;
}
