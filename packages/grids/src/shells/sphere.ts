/** The patches of a cubed sphere around a box, and where their points lie in one block. */
import { InputError, located } from '@lapse/core';
import type { Triple } from '@lapse/kernels';
import { Block } from '../blocks/block.js';
import { AXES, triple, withRange, type Box } from '../blocks/box.js';
import { Scheme, type Lattice } from '../blocks/scheme.js';
import type { Mesh } from '../uniform/mesh.js';
import { frameScalar, patchChart } from './chart.js';
import type { ShellOptions } from './options.js';

const LEAST_POINTS = 8;
/** Where patches meet, their lines of points lie closer together than at their middle. */
const CROWDING = Math.SQRT1_2;

export interface ShellPatch {
  /** The Cartesian axis through its middle, then those along which its two angles grow. */
  readonly axes: Triple;
  readonly sign: number;
  /** The points that are stored; the radius runs along x. */
  readonly box: Box;
  /** The same, and those that symmetry leaves out. */
  readonly whole: Box;
  readonly lattice: Lattice;
}

export interface Place {
  readonly patch: ShellPatch;
  /** In the block, and in units of the spacing. */
  readonly index: Triple;
  /** The changes of sign that carry that position to the point asked for. */
  readonly signs: Triple;
}

function refuse(cause: string, key: string): never {
  throw located(new InputError(cause, [['grid', 'shells', key]]));
}

export class CubedSphere {
  readonly scheme: Scheme;
  /** The patches follow each other along z, with room for ghosts between them. */
  readonly block: Block;
  readonly patches: ShellPatch[] = [];
  readonly innerRadius: number;
  readonly outerRadius: number;
  readonly spacing: Triple;
  /** The least distance between its points, in units of the box's. */
  readonly fineness: number;
  /** Points along the radius, and along each side of a whole patch. */
  readonly shape: readonly [radial: number, angular: number];

  constructor(
    private readonly mesh: Mesh,
    { radius, points, dissipation = mesh.options.dissipation }: ShellOptions,
  ) {
    const { fields, options, ghosts } = mesh.scheme;
    const [reach] = ghosts;
    const { spacing } = mesh.options;
    const [finest, coarsest] = [Math.min(...spacing), Math.max(...spacing)];
    const faces = mesh.positionOf(mesh.whole.upper.map((end) => end - 0.5));
    // Each grid takes its ghosts from stencils that lie within the other.
    const inner = (this.innerRadius = Math.min(...faces) - reach * coarsest);
    const least = Math.hypot(...faces.map((x) => x + reach * coarsest)) + (reach + 1) * coarsest;
    if (inner <= 2 * reach * coarsest)
      refuse(`the box needs more than ${3 * reach} points from its centre to each face`, 'radius');
    if (radius < least) {
      const advice = `give a radius of at least ${Math.ceil(least * 100) / 100}`;
      refuse(`the shells must enclose the corners of the box and its ghosts; ${advice}`, 'radius');
    }
    const fitting = 2 * Math.floor((CROWDING * inner * Math.PI) / 4 / finest);
    const angular = points ?? Math.max(LEAST_POINTS, 2 * (reach + 1), fitting);
    if (angular < 2 * (reach + 1))
      refuse(`at this order a patch needs at least ${2 * (reach + 1)} points`, 'points');
    const radial = Math.floor((radius - inner) / coarsest + 1e-9);
    const angle = Math.PI / 2 / angular;
    this.outerRadius = radius;
    this.shape = [radial, angular];
    this.spacing = [(radius - inner) / radial, angle, angle];
    this.fineness = Math.min(1, (CROWDING * inner * angle) / finest);
    const chart = patchChart();
    this.scheme = new Scheme(fields, { ...options, dissipation, chart, isotropic: false });

    const isHalved = (axis: number): boolean => mesh.flips.some((flip) => flip.at(-1) === axis);
    let next = 0;
    for (const normal of AXES) {
      const [a, b] = AXES.filter((axis) => axis !== normal);
      const [j, k] = [a, b].map((axis) => (isHalved(axis) ? angular / 2 : 0));
      for (const sign of isHalved(normal) ? [1] : [1, -1]) {
        const upper: Triple = [radial, angular, next - k + angular];
        const whole: Box = { lower: [0, 0, next - k], upper };
        const lattice = this.latticeOf([normal, a, b], sign, whole);
        const box: Box = { lower: [0, j, next], upper };
        this.patches.push({ axes: [normal, a, b], sign, box, whole, lattice });
        next = upper[2] + 2 * reach;
      }
    }
    const lowest = Math.min(...this.patches.map(({ box }) => box.lower[1]));
    const all: Box = { lower: [0, lowest, 0], upper: [radial, angular, next - 2 * reach] };
    this.block = new Block(all, ghosts, this.scheme.components.length);
  }

  /** A patch's points in a range of layers. */
  layers({ box }: ShellPatch, from: number, to: number): Box {
    return withRange(box, 0, from, to);
  }

  positionOf({ lattice }: ShellPatch, index: readonly number[]): Triple {
    return this.scheme.positionAt(lattice, index);
  }

  /** The patch that holds a point's direction, whatever its radius. */
  locate(point: Triple): Place {
    const flipped = this.mesh.flips.filter((flip) => point[flip[flip.length - 1]] < 0).flat();
    const signs = triple((a) => (flipped.includes(a) ? -1 : 1));
    const folded = triple((a) => signs[a] * point[a]);
    // Round-off must not decide between two patches, or symmetric points would differ.
    const largest = (1 - 1e-12) * Math.max(...folded.map(Math.abs));
    const patch = this.patches.find(
      ({ axes, sign }) => sign * folded[axes[0]] >= largest,
    ) as ShellPatch;
    const [depth, ...across] = patch.axes.map((axis) => folded[axis]);
    const own = [Math.hypot(...point), ...across.map((x) => Math.atan(x / Math.abs(depth)))];
    const index = triple((a) => own[a] / this.spacing[a] - patch.lattice.offset[a]);
    return { patch, index, signs };
  }

  radii(): Float64Array {
    const [[length], [step]] = [this.shape, this.spacing];
    return Float64Array.from({ length }, (_, i) => this.innerRadius + (i + 0.5) * step);
  }

  /** For each layer, the flat volume per solid angle. */
  depths(): Float64Array {
    return this.radii().map((r) => r ** 2 * this.spacing[0]);
  }

  /** That of one row of points. */
  solidAngle({ lattice: { offset, spacing } }: ShellPatch, j: number, k: number): number {
    const [A, B] = [j + offset[1], k + offset[2]].map((at) => Math.tan(at * spacing[1]) ** 2);
    return (spacing[1] * spacing[2] * (1 + A) * (1 + B)) / (1 + A + B) ** 1.5;
  }

  private latticeOf(axes: Triple, sign: number, { lower, upper }: Box): Lattice {
    const { spacing, innerRadius } = this;
    const frame = AXES.map((n) => AXES.map((i) => (i !== axes[n] ? 0 : n === 0 ? sign : 1)));
    const scalars = AXES.flatMap((n) => AXES.map((i) => [frameScalar(n, i), frame[n][i]]));
    const position = ([r, a, b]: Triple): Triple => {
      const direction = [1, Math.tan(a), Math.tan(b)];
      const depth = r / Math.hypot(...direction);
      return triple((i) => depth * frame[axes.indexOf(i)][i] * direction[axes.indexOf(i)]);
    };
    return {
      spacing,
      offset: triple((a) => 0.5 + (a > 0 ? -(lower[a] + upper[a]) / 2 : innerRadius / spacing[0])),
      curved: { scalars: Object.fromEntries(scalars), position },
    };
  }
}
