/** What can be divided among processes. All is checked before any message is sent. */
import { InputError, located, type KeyPath, type System, type Team } from '@lapse/core';
import { triple, type Box } from '../blocks/box.js';
import type { MeshOptions } from '../uniform/mesh.js';
import { partition, thinnestOn, type Share } from './partition.js';

function wholeGridWork({
  members,
  sliceEquations,
}: System): { cause: string; path: KeyPath } | undefined {
  const hooked = members.find(({ set }) => set.hook && !set.dividesGrid);
  if (!hooked && sliceEquations.length === 0) return undefined;
  const who = hooked ? `${hooked.kind} "${hooked.name}"` : 'this system';
  return {
    cause: `${who} works on the whole grid in every stage`,
    path: hooked?.path ?? ['formulation'],
  };
}

export function requireDivisible(system: System): void {
  const work = wholeGridWork(system);
  if (work)
    throw located(new InputError(`${work.cause}, so it needs a single process`, [work.path]));
}

function baseShares(options: MeshOptions, { size }: Team): Share[] {
  const whole: Box = { lower: [0, 0, 0], upper: triple((a) => options.axes[a].points) };
  return partition([whole], size, thinnestOn(options));
}

/** This process's points of the base grid, which may be none. */
export function ownShareOf(options: MeshOptions, team: Team): Box {
  const own = baseShares(options, team).find(({ rank }) => rank === team.rank);
  return own?.box ?? { lower: [0, 0, 0], upper: [0, 0, 0] };
}

function shortage(
  options: MeshOptions,
  levels: readonly (readonly Share[])[],
  { size }: Team,
): string | undefined {
  if (levels.some((shares) => new Set(shares.map(({ rank }) => rank)).size === size))
    return undefined;
  const [, ny, nz] = options.axes.map(({ points }) => points);
  const [, y, z] = thinnestOn(options);
  return `${size} processes share the points along y and z, where a cut leaves at least ${y} and ${z} on each side, but this grid has ${ny} × ${nz}`;
}

/** `levels` has the shares of each level at the start. One of them must employ every process. */
export function requireEnoughPoints(
  options: MeshOptions,
  levels: readonly (readonly Share[])[],
  team: Team,
): void {
  const cause = shortage(options, levels, team);
  if (cause) throw located(new InputError(cause, [['grid']]));
}

/** Why a grid without refinement cannot be cut, if it cannot. */
export function obstacleTo(system: System, options: MeshOptions, team: Team): string | undefined {
  if (options.symmetry.rotations.length === 2) return 'a spherical grid is one row';
  return wholeGridWork(system)?.cause ?? shortage(options, [baseShares(options, team)], team);
}
