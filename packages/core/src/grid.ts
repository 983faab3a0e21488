/** What a grid provides. Expressions are always in Cartesian components, whatever the grid. */
import type { Engine, Kernel, Triple } from '@lapse/kernels';
import type { Equations, Expr } from '@lapse/tensor';
import type { KeyPath } from './errors.js';
import type { Integrator } from './integrator.js';
import type { BoundaryCondition, PenaltyCondition, SavedState, StageHook } from './physics.js';
import type { Team } from './run/team.js';
import type { System } from './system/assemble.js';
import type { InitialValues } from './system/initial-values.js';

export interface ChosenBoundary {
  readonly name: string;
  readonly path: KeyPath;
  readonly condition: BoundaryCondition;
}

export interface ChosenPenalty extends Omit<ChosenBoundary, 'condition'> {
  readonly condition: PenaltyCondition;
}

export interface Discretisation {
  readonly system: System;
  readonly integrator: Integrator;
  /** The processes among which the grid is to be divided, if there are several. */
  readonly team?: Team;
  /** The condition chosen for the first of these face names that has one, or else the general one. */
  boundary(...faces: string[]): ChosenBoundary;
  /** Likewise for a grid that imposes its conditions weakly; a face may then have none. */
  penalty?(face: string): ChosenPenalty | undefined;
}

export interface Grid {
  /** The names by which a face can be given its own boundary condition. */
  readonly faces: readonly string[];
  /** Where the stored part of the x axis begins and ends; an end that the equations fix is absent. */
  readonly extent?: { readonly lower?: number; readonly upper?: number };
  /** The shape of the outer boundary. On a symmetric sphere, nothing varies along it. */
  readonly surface?: 'symmetric sphere' | 'sphere' | 'cylinder' | 'box' | 'ends of a line';
  /** Checks the choices and plans the work, but allocates and compiles nothing. */
  discretise(choices: Discretisation): Domain;
}

/** One quantity over a region. Mirror images count, so symmetries do not change the result. */
export interface Reduction {
  readonly min: number;
  readonly max: number;
  /** With the flat volume element. */
  readonly integral: number;
  readonly integralOfSquare: number;
  readonly volume: number;
}

/** Values on a box of grid points; x runs fastest. */
export interface Patch {
  readonly level: number;
  /** The coordinates of the points along x, y and z. */
  readonly coordinates: readonly Float64Array[];
  readonly values: readonly Float64Array[];
}

/** A patch whose values are found only when they are read, before the state changes. */
export interface PatchReader extends Omit<Patch, 'values'> {
  /** The values at the points with `lower ≤ index < upper`, counted from the patch's first. */
  read(lower: Triple, upper: Triple): Float64Array[];
}

/** Points in spherical shells: the same radii along each of many rays from the origin. */
export interface ShellReader {
  readonly radii: Float64Array;
  /** A unit vector for each ray. */
  readonly directions: readonly Triple[];
  /** The rays around each cell, anticlockwise from outside. Near a plane, pairs of neighbours. */
  readonly polygons: readonly (readonly number[])[];
  /** Each quantity, for a few rays at a time and before the state changes; the radius runs fastest. */
  read(time: number): Iterable<Float64Array[]>;
}

/** An array that may be too long to hold at once. A `Float64Array` is one. */
export interface LongArray {
  readonly length: number;
  subarray(start: number, end: number): Float64Array;
}

export type SavedParts = Record<string, LongArray>;

/** What a grid takes the solution to be unchanged by. Analyses need then look at a part of it only. */
export interface GridSymmetry {
  /** About the z axis, or about the origin. */
  readonly rotations: 'none' | 'axial' | 'spherical';
  /** The further changes of sign of x, y and z: a whole group, the identity first. */
  readonly flips: readonly Triple[];
}

/** Fields that are solved for on the initial data, and after every stage. */
export interface StageSolves {
  /** `solve(u) = …` vanishes everywhere, and `inner(u) = …` and `outer(u) = …` on the faces. */
  readonly equations: Equations;
  /** In order; the unknowns of one step are solved for together. */
  readonly steps: readonly {
    readonly unknowns: readonly string[];
    /** On the inner face they keep the values that their `dt(…)` gives. */
    readonly held?: boolean;
    /** No rate depends on them, so they are solved for only at the end of a time step. */
    readonly diagnostic?: boolean;
  }[];
  /** About the largest relative error that a solve leaves. */
  readonly tolerance: number;
}

/** A system on a grid. Probes can be made at once, and used after `open`. */
export interface Domain {
  /** One line for the user: the kind of grid and its size. */
  readonly description: string;
  /** A further line, if the grid does less than the user may expect. */
  readonly caveat?: string;
  readonly points: number;
  /** The memory that `open` will take. */
  readonly bytes: number;
  readonly kernels: readonly Kernel[];
  open(engine: Engine): Promise<void>;
  initialise(values: InitialValues, time: number): void;
  /** The time step at Courant factor 1. It is asked before every step, so it may vary. */
  unitStep(): number;
  /** Returns the number of point updates; throws a `NonFiniteError` if the state breaks down. */
  step(time: number, step: number): number;
  /** Whether `step` takes as many shorter ones as it needs, so that no step is too long. */
  readonly dividesSteps?: boolean;
  /** For an integrator with an `estimate`: returns it, and takes the step only if it is tolerable. */
  tryStep?(time: number, step: number, tolerance: number): number;

  readonly symmetry?: GridSymmetry;
  /** The least distance between points, if that is less than the unit step. */
  readonly finestSpacing?: number;
  contains(point: Triple): boolean;
  /** Where the points are that refinement boxes follow, if the grid has such boxes. */
  followed?(): Triple[];
  /** Reduces quantities over the points at which `region` is positive, by default all. */
  reducer(quantities: readonly Expr[], region?: Expr): (time: number) => Reduction[];
  /** Gives, for each point in space, the value of each quantity. */
  interpolator(
    quantities: readonly Expr[],
  ): (points: readonly Triple[], time: number) => number[][];
  /** Gives quantities at all grid points, apart from those of `shellReader`. */
  sampler(quantities: readonly Expr[]): (time: number) => Patch[];
  /** Like `sampler`, for outputs that need only some points, or only some at a time. */
  patchReaders?(quantities: readonly Expr[]): (time: number) => PatchReader[];
  /** For shells around the patches: all their rays, or those nearest to the plane across an axis. */
  shellReader?(quantities: readonly Expr[], across?: number): ShellReader;
  /** For the `hook` of an equation set, on a grid that has an elliptic solver of its own. */
  solver?(solves: StageSolves): StageHook;
  /** Overwrites field components with expressions in the current state. */
  assigner(values: ReadonlyMap<string, Expr>): (time: number) => void;
  /**
   * Between steps, moves the first point of a spherical grid to `radius`, and spreads the others
   * from there. Ghost values are then extrapolated from `points` points. Probes stay valid, and the
   * saved state holds the change. The edge can move inwards by at most one spacing at a time.
   */
  excise?(radius: number, points?: number): void;

  /**
   * Only a domain that is divided among a team has this. Every process runs `work`, in which the
   * first may sample and save the whole grid. Everything else must be called by all processes alike.
   */
  lead?(work: () => void): void;

  save(): SavedState;
  restore(state: SavedState): void;
  /** The same arrays as `save`, but not copied: they are to be read before the state changes. */
  saveInParts?(): SavedParts;
  restoreInParts?(parts: SavedParts): void;
}
