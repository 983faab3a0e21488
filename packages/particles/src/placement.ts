/**
 * Where a particle lies on the grid. Particles move through all of space in Cartesian components, so
 * an axis or a mirror is nothing special to them; the symmetries carry them to the grid and back.
 */
import type { Box, Mesh } from '@lapse/grids/internal';
import { span, type Triple } from '@lapse/kernels';
import {
  add,
  call,
  constant,
  divide,
  linear,
  multiply,
  negate,
  ONE,
  subtract,
  ZERO,
  type Expr,
} from '@lapse/tensor';

/** Adding this rounds to a whole number. */
const ROUNDER = 1.5 * 2 ** 52;
/** It gives a particle on the axis a direction. */
const TINY = 1e-150;

/** At a whole number it may be one less, which changes no interpolation. */
const floor = (value: Expr): Expr => subtract(add(subtract(value, 0.5), ROUNDER), ROUNDER);

const hypot = (a: Expr, b: Expr): Expr => call('sqrt', add(multiply(a, a), multiply(b, b)));

/** To 1e-11 while it is below `largest`. Unlike the library's, it vectorises. */
function asinh(value: Expr, largest: number): Expr {
  const halvings = Math.max(0, Math.ceil(Math.log2(largest / 0.7)));
  let root = add(value, hypot(ONE, value));
  for (let n = 0; n < halvings; n++) root = call('sqrt', root);
  const tanh = divide(subtract(root, 1), add(root, 1));
  const square = multiply(tanh, tanh);
  const series = span(0, 10).reduceRight(
    (higher, n) => add(1 / (2 * n + 1), multiply(square, higher)),
    ZERO,
  );
  return multiply(2 ** (halvings + 1), tanh, series);
}

export interface Placement {
  /** The image of the position on the grid. */
  readonly folded: readonly Expr[];
  /** The symmetry that carries the image to the particle. */
  readonly matrix: readonly (readonly Expr[])[];
  readonly determinant: Expr;
  /** 1 on the grid, and 0 beyond its faces. */
  readonly inside: Expr;
  /** The row of the cell's lowest corner, or of the nearest cell's. */
  readonly row: Expr;
  /** For each of `Lattice.corners`. */
  readonly weights: readonly Expr[];
}

/** Numbers the points of a grid and one layer around it, as the rows of tables. */
export class Lattice {
  /** Those of the mesh when the kernels were derived. */
  readonly options: Mesh['options'];
  readonly box: Box;
  readonly strides: Triple;
  readonly rows: number;
  /** The rows of a cell's corners, counted from the lowest. */
  readonly corners: readonly number[];
  /** The rows from one point to the next along the slowest axis. */
  readonly layer: number;

  constructor(readonly mesh: Mesh) {
    const { axes } = mesh.scheme;
    this.options = mesh.options;
    const [gx, gy, gz] = [0, 1, 2].map((a) => Number(axes.includes(a)));
    const [nx, ny, nz] = mesh.whole.upper;
    this.box = { lower: [0 - gx, 0 - gy, 0 - gz], upper: [nx + gx, ny + gy, nz + gz] };
    this.strides = [1, nx + 2 * gx, (nx + 2 * gx) * (ny + 2 * gy)];
    this.rows = this.strides[2] * (nz + 2 * gz);
    this.corners = axes.reduce(
      (corners, a) => [...corners, ...corners.map((row) => row + this.strides[a])],
      [0],
    );
    this.layer = this.strides[axes.at(-1) ?? 0];
  }

  rowOf(index: readonly number[]): number {
    return index.reduce((row, at, a) => row + (at - this.box.lower[a]) * this.strides[a], 0);
  }

  rowAt(index: readonly Expr[]): Expr {
    return linear([
      [this.rowOf([0, 0, 0]), 1],
      ...index.map((at, a) => [this.strides[a], at] as const),
    ]);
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
      const even = length ? multiply(length, asinh(divide(x, length), reach / length)) : x;
      let at = subtract(divide(even, spacing[a]), offset[a]);
      if (this.isPeriodic(a)) {
        at = subtract(at, multiply(points, floor(divide(add(at, 0.5), points))));
      } else {
        const faceAt = (n: number): number => mesh.positionOf([0, 0, 0].with(a, n))[a];
        inside = call('less', faceAt(last), x, 0, inside);
        if (!mesh.hasMirror(a)) inside = call('less', x, faceAt(first), 0, inside);
      }
      at = call('less', first, at, call('less', at, last, at, last), first);
      index[a] = floor(at);
      const fraction = subtract(at, index[a]);
      const shares = [subtract(1, fraction), fraction];
      weights = shares.flatMap((share) => weights.map((weight) => multiply(weight, share)));
    }
    return { ...symmetry, inside, row: this.rowAt(index), weights };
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
