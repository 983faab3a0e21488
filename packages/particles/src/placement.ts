/**
 * Where a particle lies on the grid. Particles move through all of space in Cartesian components, so
 * an axis or a mirror is nothing special to them; the symmetries carry them to the grid and back.
 */
import { triple, type Box, type Mesh } from '@lapse/grids/internal';
import {
  add,
  call,
  constant,
  divide,
  multiply,
  negate,
  ONE,
  subtract,
  ZERO,
  type Expr,
} from '@lapse/tensor';
import { asinh } from './asinh.js';

/** Adding this rounds to a whole number. */
const ROUNDER = 1.5 * 2 ** 52;
/** It gives a particle on the axis a direction. */
const TINY = 1e-150;

/** At a whole number it may be one less, which changes no interpolation. */
const floor = (value: Expr): Expr => subtract(add(subtract(value, 0.5), ROUNDER), ROUNDER);

/** How often `length` cells fit below an index, where each cell reaches half a unit to either side. */
export const quotient = (index: Expr, length: number): Expr =>
  floor(divide(add(index, 0.5), length));

export const remainder = (index: Expr, length: number): Expr =>
  subtract(index, multiply(length, quotient(index, length)));

const hypot = (a: Expr, b: Expr): Expr => call('sqrt', add(multiply(a, a), multiply(b, b)));

export interface Placement {
  /** The image of the position on the grid. */
  readonly folded: readonly Expr[];
  /** The symmetry that carries the image to the particle. */
  readonly matrix: readonly (readonly Expr[])[];
  readonly determinant: Expr;
  /** 1 on the grid, and 0 beyond its faces. */
  readonly inside: Expr;
  /** The point at the lowest corner of the cell, or of the nearest cell. It is at least −1. */
  readonly index: readonly Expr[];
  /** For each corner of the cell, with the first axis running fastest. */
  readonly weights: readonly Expr[];
}

/** The points between which particles lie: those of a grid, and a layer beyond each face that is not periodic. */
export class Lattice {
  /** Those of the mesh when the kernels were derived. */
  readonly options: Mesh['options'];
  readonly axes: readonly number[];
  readonly box: Box;

  constructor(readonly mesh: Mesh) {
    this.options = mesh.options;
    this.axes = mesh.scheme.axes;
    this.box = this.around(mesh.whole);
  }

  /** A piece of the grid, with the layers beyond the faces that it touches. */
  around({ lower, upper }: Box): Box {
    const layers = triple((a) => Number(this.axes.includes(a) && !this.isPeriodic(a)));
    return {
      lower: triple((a) => lower[a] - (lower[a] === 0 ? layers[a] : 0)),
      upper: triple((a) => upper[a] + (upper[a] === this.mesh.whole.upper[a] ? layers[a] : 0)),
    };
  }

  isPeriodic(axis: number): boolean {
    const [face] = this.mesh.options.axes[axis].faces;
    return face !== undefined && 'condition' in face && face.condition.type === 'periodic';
  }

  place(position: readonly Expr[]): Placement {
    const { mesh } = this;
    const { spacing, offset, stretch } = mesh.options;
    const symmetry = this.fold(position);
    const index = [ZERO, ZERO, ZERO];
    let [inside, weights] = [ONE, [ONE]];
    for (const a of mesh.scheme.axes) {
      const [points, length, x] = [mesh.whole.upper[a], stretch[a], symmetry.folded[a]];
      const [first, last] = [-0.5, points - 0.5];
      const reach = spacing[a] * Math.max(...[first, last].map((n) => Math.abs(n + offset[a])));
      const scaled = length && asinh(divide(x, length), reach / length, !mesh.hasMirror(a));
      const even = scaled ? multiply(length, scaled) : x;
      let at = subtract(divide(even, spacing[a]), offset[a]);
      if (this.isPeriodic(a)) {
        at = remainder(at, points);
      } else {
        const faceAt = (n: number): number => mesh.positionOf([0, 0, 0].with(a, n))[a];
        inside = call('less', faceAt(last), x, 0, inside);
        if (!mesh.hasMirror(a)) inside = call('less', x, faceAt(first), 0, inside);
      }
      at = call('less', at, last, at, last);
      if (!mesh.hasMirror(a)) at = call('less', first, at, at, first);
      index[a] = floor(at);
      const fraction = subtract(at, index[a]);
      const shares = [subtract(1, fraction), fraction];
      weights = shares.flatMap((share) => weights.map((weight) => multiply(weight, share)));
    }
    return { ...symmetry, inside, index, weights };
  }

  private fold([x, y, z]: readonly Expr[]): Pick<Placement, 'folded' | 'matrix' | 'determinant'> {
    const { flips, options } = this.mesh;
    const { length } = options.symmetry.rotations;
    const rho = hypot(add(x, TINY), y);
    const r = hypot(rho, z);
    const [c, s] = length > 0 ? [divide(add(x, TINY), rho), divide(y, rho)] : [ONE, ZERO];
    const [ct, st] = length > 1 ? [divide(rho, r), divide(z, r)] : [ONE, ZERO];
    const turned = [
      [x, y, z],
      [rho, ZERO, z],
      [r, ZERO, ZERO],
    ][length];
    const signs = [0, 1, 2].map((a) => {
      const flip = flips.find((axes) => axes.includes(a));
      return flip ? call('less', turned[flip[flip.length - 1]], 0, -1, 1) : constant(1);
    });
    const rotation = [
      [multiply(c, ct), negate(s), negate(multiply(c, st))],
      [multiply(s, ct), c, negate(multiply(s, st))],
      [st, ZERO, ct],
    ];
    const signed = (row: Expr[]): Expr[] => row.map((entry, a) => multiply(entry, signs[a]));
    return {
      folded: signed(turned),
      matrix: rotation.map(signed),
      determinant: multiply(...signs),
    };
  }
}
