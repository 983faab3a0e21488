/** Divides a uniform grid among processes, into slabs of whole z planes. */
import { InputError, located, type Team } from '@lapse/core';
import { ghostWidth } from '@lapse/kernels';
import type { MeshOptions } from '../uniform/mesh.js';
import { conditionOf } from '../uniform/zones.js';

/** The first plane of a slab, and the first beyond it. */
export type Slab = readonly [from: number, to: number];

export function slabsOf({ axes, order }: MeshOptions, { size }: Team): Slab[] {
  const { points, faces } = axes[2];
  const reaches = faces
    .map(conditionOf)
    .map((condition) => (condition?.type === 'extrapolated' ? condition.points : 0));
  // Ghost planes come from the next slab alone, and a boundary reads the end slab alone.
  const thinnest = Math.max(ghostWidth(order) + 1, ...reaches);
  if (points < size * thinnest) {
    const cause = `${size} processes share the planes along z, and need ${thinnest} each, but this grid has ${points}`;
    throw located(new InputError(cause, [['grid']]));
  }
  const edge = (rank: number): number => Math.round((rank * points) / size);
  return Array.from({ length: size }, (_, rank) => [edge(rank), edge(rank + 1)]);
}

/** An interpolation about the nearest plane stays within the ghost planes of that plane's slab. */
export function ownerOf(slabs: readonly Slab[], index: number): number {
  return Math.max(
    0,
    slabs.findLastIndex(([from]) => from <= Math.round(index)),
  );
}
