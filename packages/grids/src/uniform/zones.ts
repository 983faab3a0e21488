/** Divides a uniform grid and its ghost layers into zones, by how their values are found. */
import type { BoundaryCondition, ChosenBoundary } from '@lapse/core';
import type { Triple } from '@lapse/kernels';
import type { Block } from '../blocks/block.js';
import { intersect, triple, type Box } from '../blocks/box.js';

export interface Mirror {
  /** It lies on the first point, or half a spacing before it. */
  readonly mirror: 'on point' | 'between points';
  /** Whether the image is also reversed along x, which makes the mirror in y a half turn about z. */
  readonly turned?: boolean;
}

export type Face = Mirror | ChosenBoundary;

export interface Axis {
  readonly points: number;
  /** Lower and upper; none if the grid does not extend along this axis. */
  readonly faces: readonly Face[];
}

export const conditionOf = (face: Face | undefined): BoundaryCondition | undefined =>
  face && 'condition' in face ? face.condition : undefined;

/** A range along one axis. Its point `from + n` is an image of `source + n × direction`. */
interface Segment {
  from: number;
  to: number;
  source: number;
  direction: number;
  turned?: boolean;
  /** −1 or 1 in the layers of the lower or upper face, else 0. */
  side: number;
  condition?: BoundaryCondition;
}

function imagesAlong({ points, faces }: Axis, ghosts: number): Segment[] {
  return faces.flatMap((face, upper): Segment[] => {
    const from = upper ? points : -ghosts;
    const range = { from, to: from + ghosts, side: 0 };
    if ('mirror' in face)
      return [
        {
          ...range,
          source: face.mirror === 'on point' ? ghosts : ghosts - 1,
          direction: -1,
          turned: face.turned,
        },
      ];
    if (face.condition.type !== 'periodic') return [];
    // A short axis wraps around more than once.
    const segments: Segment[] = [];
    for (let at = from; at < range.to;) {
      const source = ((at % points) + points) % points;
      const to = Math.min(range.to, at + points - source);
      segments.push({ from: at, to, source, direction: 1, side: 0 });
      at = to;
    }
    return segments;
  });
}

function evolvedAlong({ points, faces }: Axis, ghosts: number): Segment[] {
  const segment = (
    from: number,
    to: number,
    side: number,
    condition?: BoundaryCondition,
  ): Segment => ({
    from,
    to,
    source: from,
    direction: 1,
    side,
    condition,
  });
  const interior = segment(0, points, 0);
  const layers = faces.flatMap((face, upper) => {
    const condition = conditionOf(face);
    if (condition?.type === 'evolved') {
      return [
        upper ? segment(points, points + ghosts, 1, condition) : segment(-ghosts, 0, -1, condition),
      ];
    }
    if (condition?.type !== 'extrapolated' || !condition.edgeRates) return [];
    return [
      upper
        ? segment(--interior.to, points, 1, condition)
        : segment(0, ++interior.from, -1, condition),
    ];
  });
  return [interior, ...layers];
}

/** Points that are advanced in time, by the bulk equations or by those of a boundary. */
export interface EvolvedZone {
  readonly box: Box;
  readonly condition?: BoundaryCondition;
  /** For each axis, the face whose layers these are: −1, 0 or 1. */
  readonly sides: Triple;
}

/** Points that are copies of evolved points. */
export interface ImageZone {
  readonly box: Box;
  /** The original of the box's lowest corner. */
  readonly source: Triple;
  readonly directions: Triple;
}

export interface Zones {
  readonly evolved: readonly EvolvedZone[];
  readonly images: readonly ImageZone[];
  /** All the evolved zones together. */
  readonly evolvedBox: Box;
}

export function zonesOf(axes: readonly Axis[], ghosts: Triple): Zones {
  const own = axes.map((axis, a) => evolvedAlong(axis, ghosts[a]));
  const combinations = (segments: Segment[][]): Segment[][] =>
    segments[2].flatMap((z) => segments[1].flatMap((y) => segments[0].map((x) => [x, y, z])));
  const boxOf = (parts: Segment[]): Box => ({
    lower: triple((a) => parts[a].from),
    upper: triple((a) => parts[a].to),
  });

  const evolved = combinations(own).map((parts) => {
    const conditions = parts.flatMap(({ condition }) => condition ?? []);
    // Where faces meet, ghost layers come first: only their stencils stay within the grid.
    const condition = conditions.find(({ type }) => type === 'evolved') ?? conditions[0];
    return { box: boxOf(parts), condition, sides: triple((a) => parts[a].side) };
  });
  const whole = own.map((segments): Segment => {
    const from = Math.min(...segments.map((segment) => segment.from));
    return {
      from,
      to: Math.max(...segments.map(({ to }) => to)),
      source: from,
      direction: 1,
      side: 0,
    };
  });
  const images = combinations(axes.map((axis, a) => [whole[a], ...imagesAlong(axis, ghosts[a])]))
    .slice(1)
    .map(([x, y, z]) => {
      const reversed = { ...x, source: axes[0].points - 1 - x.source, direction: -x.direction };
      return [y.turned ? reversed : x, y, z];
    })
    .map((parts) => ({
      box: boxOf(parts),
      source: triple((a) => parts[a].source),
      directions: triple((a) => parts[a].direction),
    }));
  return { evolved, images, evolvedBox: boxOf(whole) };
}

/** A piece of the `whole` grid, with the evolved layers of the faces that it touches. */
export const evolvedPart = (evolvedBox: Box, whole: Box, { lower, upper }: Box): Box => ({
  lower: triple((a) => (lower[a] > whole.lower[a] ? lower[a] : evolvedBox.lower[a])),
  upper: triple((a) => (upper[a] < whole.upper[a] ? upper[a] : evolvedBox.upper[a])),
});

/** The zones as the block of one piece sees them. */
export function zonesWithin(
  { evolved, images, evolvedBox }: Zones,
  whole: Box,
  block: Block,
): Zones {
  return {
    evolved,
    images: images.map(({ box: all, source, directions }) => {
      const box = intersect(all, block.outer);
      const first = triple((a) => source[a] + (box.lower[a] - all.lower[a]) * directions[a]);
      return { box, source: first, directions };
    }),
    evolvedBox: evolvedPart(evolvedBox, whole, block.box),
  };
}

/** The part of an image zone whose originals lie in a box. */
export function imagesOf({ box, source, directions }: ImageZone, originals: Box): ImageZone {
  const imageOf = (a: number, index: number): number =>
    box.lower[a] + (index - source[a]) * directions[a];
  const ends = (a: number): number[] => [
    imageOf(a, originals.lower[a]),
    imageOf(a, originals.upper[a] - 1),
  ];
  const lower = triple((a) => Math.max(box.lower[a], Math.min(...ends(a))));
  const upper = triple((a) => Math.min(box.upper[a], Math.max(...ends(a)) + 1));
  return {
    box: { lower, upper },
    source: triple((a) => source[a] + (lower[a] - box.lower[a]) * directions[a]),
    directions,
  };
}
