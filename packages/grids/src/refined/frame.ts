/** The index space of one level. Cell n of a level holds cells 2n and 2n + 1 of the next. */
import type { Triple } from '@lapse/kernels';
import { AXES, grow, triple, type Box } from '../blocks/box.js';
import type { Lattice } from '../blocks/scheme.js';
import type { Mesh } from '../uniform/mesh.js';
import { conditionOf } from '../uniform/zones.js';
import { union, within, without, type Region } from './region.js';

/** A symmetry of the grid, which carries index n to `shift + n × direction` along each axis. */
export interface Image {
  readonly directions: Triple;
  readonly shift: Triple;
  /** The points that are found in this way, if not all that it reaches. */
  readonly range?: Box;
}

export const IDENTITY: Image = { directions: [1, 1, 1], shift: [0, 0, 0] };

export function imageOf({ directions, shift }: Image, { lower, upper }: Box): Box {
  return {
    lower: triple((a) => shift[a] + (directions[a] > 0 ? lower[a] : 1 - upper[a])),
    upper: triple((a) => shift[a] + (directions[a] > 0 ? upper[a] : 1 - lower[a])),
  };
}

export const originalOf = ({ directions, shift }: Image, box: Box): Box =>
  imageOf({ directions, shift: triple((a) => -directions[a] * shift[a]) }, box);

export class Frame {
  /** Cells for each cell of the base grid, along an axis. */
  readonly scale: number;
  readonly lattice: Lattice;
  /** The whole grid. */
  readonly extent: Box;
  /** The identity comes first. */
  readonly images: readonly Image[];
  private readonly ratios: Triple;

  constructor(
    private readonly mesh: Mesh,
    readonly level: number,
  ) {
    const { axes, spacing, offset } = mesh.options;
    this.scale = 2 ** level;
    this.ratios = triple((a) => (mesh.scheme.axes.includes(a) ? 2 : 1));
    const scales = triple((a) => this.ratios[a] ** level);
    this.lattice = {
      spacing: triple((a) => spacing[a] / scales[a]),
      offset: level === 0 ? offset : triple((a) => (offset[a] - 0.5) * scales[a] + 0.5),
    };
    this.extent = { lower: [0, 0, 0], upper: triple((a) => axes[a].points * scales[a]) };
    this.images = AXES.reduce<Image[]>(
      (images, axis) => images.flatMap((image) => [image, ...this.across(axis, image)]),
      [IDENTITY],
    );
  }

  /** A position in units of the base grid's spacing, in this level's. */
  indexOf(base: Triple): Triple {
    if (this.level === 0) return base;
    return triple((a) => (this.ratios[a] > 1 ? (base[a] + 0.5) * this.scale - 0.5 : base[a]));
  }

  refine({ lower, upper }: Box): Box {
    const { ratios } = this;
    return {
      lower: triple((a) => lower[a] * ratios[a]),
      upper: triple((a) => upper[a] * ratios[a]),
    };
  }

  /** The cells of the coarser level that hold the box. */
  coarsen({ lower, upper }: Box): Box {
    return {
      lower: triple((a) => Math.floor(lower[a] / this.ratios[a])),
      upper: triple((a) => Math.ceil(upper[a] / this.ratios[a])),
    };
  }

  /** The cells of the coarser level whose first cell on this one lies in the box. */
  parentsOf({ lower, upper }: Box): Box {
    return {
      lower: triple((a) => Math.ceil(lower[a] / this.ratios[a])),
      upper: triple((a) => Math.ceil(upper[a] / this.ratios[a])),
    };
  }

  grow(box: Box, cells: number): Box {
    return grow(
      box,
      this.ratios.map((ratio) => (ratio > 1 ? cells : 0)),
    );
  }

  /** A region with all its images. */
  unfold(region: Region): Box[] {
    return this.images.flatMap((image) => region.map((box) => imageOf(image, box)));
  }

  /** The stored points that stand for a region. */
  fold(region: Region): Box[] {
    return union(within(this.unfold(region), this.extent));
  }

  /** The points with at least `cells` others of the region or its images on every side. */
  erode(region: Region, cells: number): Box[] {
    const whole = this.unfold(region);
    const inner = region.flatMap((box) => {
      const holes = without([this.grow(box, cells)], whole);
      return without(
        [box],
        holes.map((hole) => this.grow(hole, cells)),
      );
    });
    return union(inner);
  }

  /** Further images of an image, beyond the faces of an axis. */
  private across(axis: number, { directions, shift }: Image): Image[] {
    const [face] = this.mesh.options.axes[axis].faces;
    const { upper } = this.extent;
    if (face && 'mirror' in face) {
      const turns = (a: number): boolean => a === axis || (a === 0 && face.turned === true);
      const pivot = (a: number): number => (a === axis ? -1 : upper[a] - 1);
      return [
        {
          directions: triple((a) => (turns(a) ? -directions[a] : directions[a])),
          shift: triple((a) => (turns(a) ? pivot(a) - shift[a] : shift[a])),
        },
      ];
    }
    if (conditionOf(face)?.type !== 'periodic') return [];
    // Transfers reach less than three ghost widths, which may wrap around a short axis again.
    const periods = Math.ceil((3 * this.mesh.scheme.ghosts[axis]) / upper[axis]);
    return Array.from({ length: periods }, (_, n) => [n + 1, -n - 1])
      .flat()
      .map((n) => ({
        directions,
        shift: triple((a) => shift[a] + (a === axis ? n * upper[a] : 0)),
      }));
  }
}
