/** Decides which boxes each level has, and which process holds which part of them. */
import { InputError, located } from '@lapse/core';
import type { Strides, Triple } from '@lapse/kernels';
import { Block } from '../blocks/block.js';
import { AXES, cut, sizeOf, triple, type Box } from '../blocks/box.js';
import { partition, thinnestOn, type Share } from '../split/partition.js';
import type { Mesh } from '../uniform/mesh.js';
import { Frame } from './frame.js';
import type { Nest, Refinement } from './options.js';
import { union, volumeOf, within, without, type Region } from './region.js';

/** From this many refined points on, faster code repays compiling it for one shape of block. */
const SPECIALISED_POINTS = 20_000;
/** The least width of that shape, when an error estimate may ask for any box. */
const ADAPTIVE_ROOM = 48;
/** Pieces may grow by this many rows at a regrid before they must be cut again. */
const SPARE_ROWS = 2;
/** A centre that lies halfway between two edges, up to round-off, gets the boxes of both. */
const TIE = 1e-9;

function refuse(cause: string, ...path: (string | number)[]): never {
  throw located(new InputError(cause, [['grid', 'refinement', ...path]]));
}

export class Layout {
  /** One for each level that can exist. */
  readonly frames: readonly Frame[];
  /** The boxes of each level at the start, before any error is estimated. */
  readonly initial: readonly Region[];
  /** If set, no refined box is wider or deeper than this. */
  private readonly room?: Triple;
  /** Then every refined block has rows and planes of this size, so that all share their strides. */
  private readonly blockRoom?: Triple;
  /** The coarse cells that refinement ghosts and their stencils need around a box. */
  private readonly margin: number;

  constructor(
    private readonly mesh: Mesh,
    private readonly options: Refinement,
    private readonly ranks: number,
  ) {
    const { boxes, error } = options;
    const { ghosts, axes, options: scheme } = mesh.scheme;
    const finest = Math.max(error?.levels ?? 0, ...boxes.map(({ levels }) => levels));
    if (finest > 0 && axes.length === 0) refuse('this grid has no axis to refine');
    this.frames = Array.from({ length: finest + 1 }, (_, level) => new Frame(mesh, level));
    this.margin = Math.ceil((Math.max(...ghosts) + 1) / 2) + scheme.order / 2;
    boxes.forEach((nest, at) => this.check(nest, at));

    const centres = boxes.map(({ centre }) => centre);
    const arranged = (): Region[] => [[mesh.whole], ...this.arrange(0, [mesh.whole], centres, [])];
    const refined = arranged().slice(1);
    const work = refined.reduce((total, region, at) => total + volumeOf(region) * 2 ** at, 0);
    if (axes.length > 1 && work >= SPECIALISED_POINTS) {
      // A moving box that straddles a symmetry plane now will be whole later.
      const moving = boxes
        .filter(({ follow }) => follow)
        .map((nest) => this.boxOf(nest, nest.centre, nest.levels));
      const sizes = [...refined.flat(), ...moving.map((box) => this.frames[0].refine(box))].map(
        sizeOf,
      );
      const least = error ? ADAPTIVE_ROOM : 1;
      const room = (this.room = triple((a) =>
        axes.includes(a) ? Math.max(least, ...sizes.map((size) => size[a])) : 1,
      ));
      const typical: Region[] = [...arranged().slice(1), [{ lower: [0, 0, 0], upper: room }]];
      const rows = typical
        .flatMap((region) => partition(region, ranks, thinnestOn(mesh.options)))
        .reduce((most, { box }) => Math.max(most, sizeOf(box)[1]), 0);
      this.blockRoom = [room[0], Math.min(room[1], rows + SPARE_ROWS), room[2]];
    }
    this.initial = arranged();
  }

  /** Those of every refined block, if they share them. */
  get strides(): Strides | undefined {
    return this.blockRoom && this.blockFor(this.initial[1][0]).strides;
  }

  blockFor(box: Box): Block {
    const { ghosts, components } = this.mesh.scheme;
    return new Block(box, ghosts, components.length, this.blockRoom);
  }

  /** Levels take their steps in turn, so each is shared out among all processes. */
  sharesOf(level: number, boxes: Region): Share[] {
    const { ranks, blockRoom } = this;
    const shares = partition(boxes, ranks, thinnestOn(this.mesh.options));
    if (level === 0 || !blockRoom || ranks === 1) return shares;
    return shares.flatMap((share) =>
      cut(share.box, 1, sizeOf(share.box)[1] / blockRoom[1]).map((box) => ({ ...share, box })),
    );
  }

  /**
   * The boxes of the levels finer than `fixed`, whose own boxes are given and stay. `flagged` has,
   * for each level, further cells of it to refine.
   */
  arrange(
    fixed: number,
    boxes: Region,
    centres: readonly Triple[],
    flagged: readonly Region[],
  ): Region[] {
    const wanted = this.wanted(fixed, this.options.boxes, centres, flagged);
    const levels: Region[] = [];
    for (let level = fixed, parent = boxes; level < wanted.length; level++) {
      const frame = this.frames[level];
      const allowed = frame.erode(parent, this.margin);
      const cells = union(allowed.flatMap((box) => within(wanted[level], box)));
      if (cells.length === 0) break;
      parent = cells.flatMap((box) => this.fitted(box)).map((box) => frame.refine(box));
      levels.push(parent);
    }
    return levels;
  }

  /** For each level, the cells to refine: those asked for, and those in which finer boxes nest. */
  private wanted(
    fixed: number,
    nests: readonly Nest[],
    centres: readonly Triple[],
    flagged: readonly Region[],
  ): Region[] {
    const wanted: Region[] = [];
    for (let level = this.frames.length - 2; level >= fixed; level--) {
      const frame = this.frames[level];
      const asked = nests.flatMap((nest, at) =>
        level + 1 >= nest.from_level && level < nest.levels
          ? [this.boxOf(nest, centres[at], level + 1)]
          : [],
      );
      const beneath = (wanted[level + 1] ?? []).map((box) =>
        frame.coarsen(frame.grow(box, this.margin)),
      );
      wanted[level] = frame.fold([...asked, ...beneath, ...(flagged[level] ?? [])]);
    }
    return wanted;
  }

  /** Half the width of a nest's boxes, in cells of the next coarser level. */
  private cellsOf({ radius, levels }: Nest, axis: number): number {
    const length = typeof radius === 'number' ? radius : radius[axis];
    return Math.round(length / this.frames[levels - 1].lattice.spacing[axis]);
  }

  /** A nest's box on a level, in cells of the next coarser one. */
  private boxOf(nest: Nest, centre: Triple, level: number): Box {
    const index = this.frames[level - 1].indexOf(this.mesh.locate(centre)?.index as Triple);
    const extended = (a: number): boolean => this.mesh.scheme.axes.includes(a);
    return {
      lower: triple((a) => (extended(a) ? Math.ceil(index[a] - TIE) - this.cellsOf(nest, a) : 0)),
      upper: triple((a) =>
        extended(a) ? Math.floor(index[a] + 1 + TIE) + this.cellsOf(nest, a) : 1,
      ),
    };
  }

  /** Cuts coarse cells into parts that fit the room once they are refined. */
  private fitted(box: Box): Box[] {
    const { room } = this;
    if (!room) return [box];
    return AXES.slice(0, 2).reduce(
      (parts, a) => parts.flatMap((part) => cut(part, a, sizeOf(part)[a] / Math.ceil(room[a] / 2))),
      [box],
    );
  }

  private check(nest: Nest, at: number): void {
    const { mesh, margin } = this;
    const { centre, levels, from_level: first } = nest;
    if (first > levels)
      refuse(`level ${first} is beyond the finest, ${levels}`, 'boxes', at, 'from_level');
    if (!mesh.locate(centre))
      refuse(`(${centre.join(', ')}) lies outside the grid`, 'boxes', at, 'centre');
    for (const axis of mesh.scheme.axes) {
      if (this.cellsOf(nest, axis) >= 2) continue;
      const least = Number((2 * this.frames[levels - 1].lattice.spacing[axis]).toPrecision(3));
      refuse(
        `on level ${levels}, a box needs a radius of at least ${least}`,
        'boxes',
        at,
        'radius',
      );
    }
    const [cells] = this.wanted(0, [nest], [centre], []);
    if (without(cells, this.frames[0].erode([mesh.whole], margin)).length === 0) return;
    const cause = `these boxes cannot nest: level 1 must stay ${margin} cells of the grid clear of its boundary`;
    refuse(`${cause}; make the radius smaller or the grid larger`, 'boxes', at);
  }
}
