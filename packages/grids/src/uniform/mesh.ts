import type { GridSymmetry, InitialValues } from '@lapse/core';
import type { Triple } from '@lapse/kernels';
import type { Field } from '@lapse/tensor';
import { requireSymmetric } from '../geometry/check-symmetry.js';
import { Block } from '../blocks/block.js';
import { AXES, triple, type Box } from '../blocks/box.js';
import { Scheme, type Lattice, type SchemeOptions } from '../blocks/scheme.js';
import { foldRotations, type Matrix } from '../geometry/symmetry.js';
import { unstretched } from '../geometry/stretch.js';
import type { Surroundings } from './surroundings.js';
import { conditionOf, zonesOf, zonesWithin, type Axis, type Zones } from './zones.js';

export interface MeshOptions extends Omit<SchemeOptions, 'isotropic'>, Omit<Lattice, 'stretch'> {
  readonly name: string;
  readonly axes: readonly Axis[];
  /** Whether x is a radius even without rotations, so that nothing lies beyond its mirror. */
  readonly radial?: boolean;
  /** The points that this process holds, if not all. */
  readonly piece?: Box;
  readonly surroundings?: Surroundings;
}

export interface Located {
  /** The position in units of the spacing, counted from point 0. */
  readonly index: Triple;
  /** The symmetry that carries that position to the point asked for. */
  readonly matrix: Matrix;
  readonly determinant: number;
}

/** The geometry of a uniform grid: one block, its lattice and its faces. */
export class Mesh {
  readonly scheme: Scheme;
  /** All points of the grid; the block has the same, or a piece of them. */
  readonly whole: Box;
  readonly block: Block;
  zones: Zones;
  /** The axes with a mirror, apart from the axis or centre of a rotation. */
  readonly mirrors: readonly number[];
  /** For each mirror and half turn, the axes that it reverses. */
  readonly flips: readonly (readonly number[])[];

  constructor(
    fields: readonly Field[],
    public options: MeshOptions,
  ) {
    const { axes, spacing, symmetry, piece } = options;
    const spacings = AXES.filter((a) => axes[a].faces.length > 0).map((a) =>
      // Under a zoom, spacings stay equal only along axes that are alike.
      options.zooms ? `${spacing[a]} ${options.offset[a]} ${axes[a].points}` : spacing[a],
    );
    this.scheme = new Scheme(fields, { ...options, isotropic: new Set(spacings).size === 1 });
    this.whole = { lower: triple(() => 0), upper: triple((a) => axes[a].points) };
    this.block = new Block(piece ?? this.whole, this.scheme.ghosts, this.scheme.components.length);
    const zones = zonesOf(axes, this.scheme.ghosts);
    this.zones = piece ? zonesWithin(zones, this.whole, this.block) : zones;
    const turned = axes[1].faces.some((face) => 'mirror' in face && face.turned);
    const isRadial = options.radial || symmetry.rotations.length > 0;
    this.mirrors = AXES.filter(
      (a) => this.hasMirror(a) && (a > 0 || !isRadial) && !(a === 1 && turned),
    );
    this.flips = [...this.mirrors.map((axis) => [axis]), ...(turned ? [[0, 1]] : [])];
  }

  /** Takes other places for the same points, and perhaps other faces. */
  moveTo(options: MeshOptions): void {
    this.options = options;
    this.zones = zonesOf(options.axes, this.scheme.ghosts);
  }

  requireSymmetric(initial: InitialValues, time: number): void {
    const { whole, scheme, options, flips } = this;
    const points = [0.013, 0.11, 0.37, 0.55].map((fraction) =>
      this.positionOf(triple((a) => (whole.upper[a] - 1) * fraction * (1 + a / 7))),
    );
    requireSymmetric(initial, scheme.fields, { symmetry: options.symmetry, flips, points, time });
  }

  get symmetry(): GridSymmetry {
    const flips = this.flips.reduce<Triple[]>(
      (group, axes) => [
        ...group,
        ...group.map((signs) => triple((a) => (axes.includes(a) ? -signs[a] : signs[a]))),
      ],
      [[1, 1, 1]],
    );
    const kinds = ['none', 'axial', 'spherical'] as const;
    return { rotations: kinds[this.options.symmetry.rotations.length], flips };
  }

  hasMirror(axis: number): boolean {
    return this.options.axes[axis].faces.some((face) => 'mirror' in face);
  }

  positionOf(index: readonly number[]): Triple {
    return triple((a) => this.scheme.coordinateAt(this.options, a, index[a]));
  }

  coordinates(
    axis: number,
    lattice: Lattice = this.options,
    box: Box = this.block.box,
  ): Float64Array {
    return Float64Array.from({ length: box.upper[axis] - box.lower[axis] }, (_, n) =>
      this.scheme.coordinateAt(lattice, axis, box.lower[axis] + n),
    );
  }

  /** Finds a point of space on the grid, through symmetries and periodicity; not if it is outside. */
  locate(point: Triple): Located | undefined {
    const { axes, spacing, offset, stretch, symmetry } = this.options;
    const { folded, matrix } = foldRotations(symmetry, point);
    const needed = this.flips.filter((flip) => folded[flip[flip.length - 1]] < 0).flat();
    const signs = triple((a) => (needed.includes(a) ? -1 : 1));
    const index = triple((a) => {
      const { points, faces } = axes[a];
      if (faces.length === 0) return 0;
      const at = unstretched(signs[a] * folded[a], stretch[a]) / spacing[a] - offset[a];
      return conditionOf(faces[0])?.type === 'periodic'
        ? at - points * Math.floor((at + 0.5) / points)
        : at;
    });
    const reach = 0.5 + 1e-9;
    if (!index.every((at, a) => at >= -reach && at <= axes[a].points - 1 + reach)) return undefined;
    return {
      index,
      matrix: matrix.map((row) => triple((a) => row[a] * signs[a])),
      determinant: signs[0] * signs[1] * signs[2],
    };
  }

  /** Along each axis, factors whose product is the flat volume that a point stands for. */
  weights(axis: number, lattice: Lattice = this.options, box: Box = this.block.box): Float64Array {
    const { axes, stretch, symmetry } = this.options;
    const { spacing } = lattice;
    const [face] = axes[axis].faces;
    const length = stretch[axis];
    return this.coordinates(axis, lattice, box).map((x, n) => {
      if (symmetry.rotations.includes(axis)) return 1;
      const orbit =
        axis === 0 ? [1, 2 * Math.PI * x, 4 * Math.PI * x * x][symmetry.rotations.length] : 1;
      const shared =
        box.lower[axis] + n === 0 && face && 'mirror' in face && face.mirror === 'on point';
      return orbit * spacing[axis] * (length ? Math.hypot(1, x / length) : 1) * (shared ? 0.5 : 1);
    });
  }
}
