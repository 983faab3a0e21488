/** What can be divided among processes. All is checked before any message is sent. */
import { InputError, located, type System, type Team } from '@lapse/core';
import { triple, type Box } from '../blocks/box.js';
import type { MeshOptions } from '../uniform/mesh.js';
import { partition, thinnestOn, type Share } from './partition.js';

export function requireDivisible({ members, sliceEquations }: System): void {
  const hooked = members.find(({ set }) => set.hook);
  if (!hooked && sliceEquations.length === 0) return;
  const who = hooked ? `${hooked.kind} "${hooked.name}"` : 'this system';
  const cause = `${who} works on the whole grid in every stage, so it needs a single process`;
  throw located(new InputError(cause, [hooked?.path ?? ['formulation']]));
}

/** This process's points of the base grid, which may be none. */
export function ownShareOf(options: MeshOptions, { rank, size }: Team): Box {
  const whole: Box = { lower: [0, 0, 0], upper: triple((a) => options.axes[a].points) };
  const own = partition([whole], size, thinnestOn(options)).find((share) => share.rank === rank);
  return own?.box ?? { lower: [0, 0, 0], upper: [0, 0, 0] };
}

/** `levels` has the shares of each level at the start. One of them must employ every process. */
export function requireEnoughPoints(
  options: MeshOptions,
  levels: readonly (readonly Share[])[],
  { size }: Team,
): void {
  if (levels.some((shares) => new Set(shares.map(({ rank }) => rank)).size === size)) return;
  const [, ny, nz] = options.axes.map(({ points }) => points);
  const [, y, z] = thinnestOn(options);
  const cause = `${size} processes share the points along y and z, where a cut leaves at least ${y} and ${z} on each side, but this grid has ${ny} × ${nz}`;
  throw located(new InputError(cause, [['grid']]));
}
