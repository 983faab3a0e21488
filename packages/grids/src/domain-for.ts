import { InputError, located, type Discretisation, type Domain } from '@lapse/core';
import { RefinedDomain } from './refined/domain.js';
import { refinementOptions, type Refinement } from './refined/options.js';
import { RezoningDomain } from './rezoning/domain.js';
import type { Zoom } from './rezoning/zoom.js';
import { obstacleTo } from './split/conditions.js';
import { ReplicatedDomain } from './split/replicated.js';
import { UniformDomain } from './uniform/domain.js';
import type { MeshOptions } from './uniform/mesh.js';

export const refinement = refinementOptions.optional().describe('finer levels within the grid');

export function domainFor(
  choices: Discretisation,
  mesh: MeshOptions,
  options: { readonly centring: string; readonly refinement?: Refinement; readonly zoom?: Zoom },
): Domain {
  const { team } = choices;
  if (options.zoom && options.refinement) {
    const paths = ['zoom', 'refinement'].map((key) => ['grid', key]);
    throw located(new InputError('a grid can zoom or be refined, but not both', paths));
  }
  const isLine = mesh.symmetry.rotations.length === 2;
  if (options.zoom || (isLine && !team && !options.refinement))
    return new RezoningDomain(choices, mesh, options.zoom);
  if (!options.refinement) {
    if (!team) return new UniformDomain(choices, mesh);
    const hasOwnWork = choices.system.members.some(({ set }) => set.dividesWork || set.dividesGrid);
    const obstacle = hasOwnWork && obstacleTo(choices.system, mesh, team);
    return obstacle
      ? new ReplicatedDomain(choices, mesh, obstacle)
      : new RefinedDomain(choices, mesh);
  }
  if (options.refinement.boxes.length === 0 && !options.refinement.error) {
    const cause = 'refinement needs boxes, or an error estimate';
    throw located(new InputError(cause, [['grid', 'refinement']]));
  }
  if (options.centring !== 'cell') {
    const paths = ['centring', 'refinement'].map((key) => ['grid', key]);
    throw located(new InputError('refinement needs cell centring', paths));
  }
  return new RefinedDomain(choices, mesh, options.refinement);
}
