/** How a system's expressions become expressions in the entries of blocks. */
import {
  Differences,
  entry,
  ghostWidth,
  POSITION,
  stencilPasses,
  type Assignment,
  type Kernel,
  type Scalars,
  type Triple,
} from '@lapse/kernels';
import {
  add,
  coordinates,
  divide,
  multiply,
  rewriter,
  symbol,
  ZERO,
  type Expr,
  type Field,
  type Rewrite,
} from '@lapse/tensor';
import type { Chart } from '../geometry/chart.js';
import { compression, stretched, stretching } from '../geometry/stretch.js';
import { reduceFields, type StoredComponent, type Symmetry } from '../geometry/symmetry.js';
import { AXES, triple } from './box.js';

/** Point n of an axis lies at (n + offset) × spacing, before any stretch. */
export interface Lattice {
  readonly spacing: Triple;
  readonly offset: Triple;
  /** By default, that of the scheme's options. */
  readonly stretch?: readonly (number | undefined)[];
  /** With a chart of the scheme's own: its scalars, and the Cartesian position of its points. */
  readonly curved?: { readonly scalars: Scalars; position(coordinates: Triple): Triple };
}

export interface SchemeOptions {
  readonly order: number;
  readonly dissipation: number;
  readonly symmetry: Symmetry;
  /** The length of the stretch along each axis. */
  readonly stretch: readonly (number | undefined)[];
  /** Whether that length may change, so that kernels take it from the lattice. */
  readonly zooms?: boolean;
  /** In place of a stretch. */
  readonly chart?: Chart;
  /** Whether all axes of every lattice have the same spacing, which lets stencils share weights. */
  readonly isotropic: boolean;
}

/** The array that holds the state whose derivatives are taken. */
export const STATE = 'state';
/** The array that a kernel writes. */
export const RESULT = 'result';

/** Kernels take their lattice from scalars, so the same code serves every resolution. */
export const latticeScalars = ({ spacing, offset, stretch, curved }: Lattice): Scalars =>
  Object.fromEntries([
    ...AXES.flatMap((a) => [
      [`spacing${a}`, spacing[a]],
      [`offset${a}`, offset[a]],
    ]),
    ['stretch', stretch?.find(Boolean) ?? 0],
    ...Object.entries(curved?.scalars ?? {}),
  ]);

function stretchedChart({ stretch, zooms }: SchemeOptions): Chart {
  const lengths = stretch.map((length) => (length && zooms ? symbol('stretch') : length));
  return { rewrite: stretching(lengths), compression: (axis) => compression(axis, lengths[axis]) };
}

export class Scheme {
  readonly components: readonly StoredComponent[];
  /** The axes along which the grid extends. */
  readonly axes: readonly number[];
  readonly ghosts: Triple;
  readonly differences: Differences;
  /** Leaves only stored components, with derivatives along the evenly spaced coordinates. */
  readonly reduce: Rewrite;
  private readonly place: Rewrite;
  private readonly chart: Chart;
  private readonly slots: Map<string, number>;

  constructor(
    readonly fields: readonly Field[],
    readonly options: SchemeOptions,
  ) {
    const { order, symmetry, isotropic } = options;
    const reduced = reduceFields(fields, symmetry);
    this.chart = options.chart ?? stretchedChart(options);
    this.components = reduced.components;
    this.reduce = (expr) => this.chart.rewrite(reduced.reduce(expr));
    this.slots = new Map(this.components.map(({ name }, slot) => [name, slot]));
    this.axes = AXES.filter((a) => ![...symmetry.translations, ...symmetry.rotations].includes(a));
    this.ghosts = triple((a) => (this.axes.includes(a) ? ghostWidth(order) : 0));
    const spacing = AXES.map((a) =>
      symbol(`spacing${isotropic && this.axes.includes(a) ? this.axes[0] : a}`),
    );
    const valueAt = (name: string, offset: readonly number[]): Expr =>
      entry(STATE, this.slotOf(name), offset);
    this.differences = new Differences({ order, spacing, valueAt });
    this.place = rewriter((node) => {
      const axis = AXES.find((a) => node === coordinates[a]);
      return axis === undefined
        ? axis
        : multiply(add(POSITION[axis], symbol(`offset${axis}`)), spacing[axis]);
    });
  }

  slotOf(name: string): number {
    const slot = this.slots.get(name);
    if (slot === undefined) throw new Error(`${name} is not stored on this grid`);
    return slot;
  }

  /** A Cartesian expression in terms of stored components and the position on the lattice. */
  lower(expr: Expr): Expr {
    return this.place(this.reduce(expr));
  }

  /** The strength of dissipation along each axis. */
  dissipation(): Expr[] {
    const { dissipation } = this.options;
    return AXES.map((a) =>
      this.axes.includes(a) ? multiply(dissipation, this.place(this.chart.compression(a))) : ZERO,
    );
  }

  /** Turns a difference between neighbours along an axis into a derivative. */
  pointsPerLength(axis: number): Expr {
    const { spacing } = this.differences.options;
    return divide(this.place(this.chart.compression(axis)), spacing[axis]);
  }

  coordinateAt(
    { spacing, offset, stretch = this.options.stretch }: Lattice,
    axis: number,
    index: number,
  ): number {
    return stretched((index + offset[axis]) * spacing[axis], stretch[axis]);
  }

  positionAt(lattice: Lattice, index: readonly number[]): Triple {
    const own = triple((a) => this.coordinateAt(lattice, a, index[a]));
    return lattice.curved?.position(own) ?? own;
  }

  /** Writes Cartesian expressions in `STATE` to the given components of `RESULT`. */
  evaluationKernel(
    name: string,
    quantities: readonly Expr[],
    slots = quantities.map((_, at) => at),
  ): Kernel {
    const { passes, values } = stencilPasses(
      quantities.map((quantity) => this.lower(quantity)),
      this.differences,
    );
    const assignments = values.map((value, at): Assignment => [entry(RESULT, slots[at]), value]);
    return { name, passes: [...passes, { assignments, watched: true }] };
  }
}
