/** Maps from the cube of a spectral grid to space. */
import { formula, InputError } from '@lapse/core';
import { coordinates, type Expr } from '@lapse/tensor';
import type { Axis } from './basis.js';

export interface Chart {
  /** Three axes, of which only the last may be periodic. One that a symmetry removes has one point. */
  readonly axes: readonly Axis[];
  /** The axes b for which rotations in the plane of x and b change nothing. */
  readonly rotations: readonly number[];
  /**
   * Cartesian x, y and z. In these formulas, `x`, `y` and `z` stand for the chart's own coordinates.
   * The ends of its first axis are the faces `inner` and `outer`, which that axis meets at right angles.
   */
  readonly position: readonly Expr[];
  /** The inverse of `position`, for a point on the line or half-plane that a symmetry leaves. */
  locate(x: number, y: number, z: number): readonly number[];
  /** If the outer face is infinity, the limit there of r times the distance along the first axis. */
  readonly farScale?: number;
}

export interface RadialRange {
  /** To start with; by default 32. */
  readonly points?: number;
  /** By default 0. */
  readonly inner?: number;
  /** By default infinity. */
  readonly outer?: number;
  /** With no outer radius, half of the points lie within this distance of the inner one. */
  readonly scale?: number;
  /** Spaces the points in log r, between two radii that are positive and finite. */
  readonly logarithmic?: boolean;
}

export function radialMap(range: RadialRange): {
  axis: Axis;
  radius: Expr;
  locate(r: number): number;
  farScale?: number;
} {
  const { points = 32, inner = 0, outer = Infinity, scale = 1 } = range;
  if (!(inner >= 0 && outer > inner && scale > 0)) {
    throw new InputError('a chart needs 0 ≤ inner < outer, and a positive scale');
  }
  if (range.logarithmic) {
    const span = Math.log(outer / inner);
    if (span === Infinity) throw new InputError('a logarithmic chart needs 0 < inner < outer < ∞');
    return {
      axis: { points },
      radius: formula('inner * exp(span * (1 + x) / 2)', { inner, span }),
      locate: (r) => (2 * Math.log(r / inner)) / span - 1,
    };
  }
  if (outer < Infinity) {
    return {
      axis: { points },
      radius: formula('inner + (outer - inner) * (1 + x) / 2', { inner, outer }),
      locate: (r) => (2 * (r - inner)) / (outer - inner) - 1,
    };
  }
  return {
    axis: { points },
    radius: formula('inner + scale * (1 + x) / (1 - x)', { inner, scale }),
    locate: (r) => 1 - (2 * scale) / (r - inner + scale),
    farScale: 2 * scale,
  };
}

const ABSENT: Axis = { points: 1 };

/** The polar angle, as a Chebyshev coordinate. */
export const latitude = (rho: number, z: number): number => (2 / Math.PI) * Math.atan2(z, rho);

/** Spherical symmetry. As on the `spherical` grid, x is the radius. */
export function radialChart(range: RadialRange = {}): Chart {
  const { axis, radius, locate, farScale } = radialMap(range);
  return {
    axes: [axis, ABSENT, ABSENT],
    rotations: [1, 2],
    position: coordinates.slice(0, 3).with(0, radius),
    locate: (x) => [locate(x), 0, 0],
    farScale,
  };
}

/** Symmetry about the z axis: the radius and the polar angle on the half-plane y = 0, x > 0. */
export function axialChart(range: RadialRange & { readonly polar?: number } = {}): Chart {
  const { axis, radius, locate, farScale } = radialMap(range);
  return {
    axes: [axis, ABSENT, { points: range.polar ?? 16 }],
    rotations: [1],
    position: ['radius * cos(pi * z / 2)', 'y', 'radius * sin(pi * z / 2)'].map((text) =>
      formula(text, { radius }),
    ),
    locate: (x, _, z) => [locate(Math.hypot(x, z)), 0, latitude(x, z)],
    farScale,
  };
}

/** No symmetry: the radius, the polar angle and the azimuth. */
export function sphericalChart(
  range: RadialRange & { readonly polar?: number; readonly azimuthal?: number } = {},
): Chart {
  const { axis, radius, locate, farScale } = radialMap(range);
  const rho = formula('radius * cos(pi * y / 2)', { radius });
  return {
    axes: [axis, { points: range.polar ?? 16 }, { points: range.azimuthal ?? 8, periodic: true }],
    rotations: [],
    position: ['rho * cos(z)', 'rho * sin(z)', 'radius * sin(pi * y / 2)'].map((text) =>
      formula(text, { radius, rho }),
    ),
    locate: (x, y, z) => [
      locate(Math.hypot(x, y, z)),
      latitude(Math.hypot(x, y), z),
      Math.atan2(y, x),
    ],
    farScale,
  };
}
