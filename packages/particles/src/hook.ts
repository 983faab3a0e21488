import { InputError, type Domain, type Setup, type StageHook } from '@lapse/core';
import type { Portion } from '@lapse/grids/internal';
import { environmentOf } from '@lapse/tensor';
import { Lattice } from './placement.js';
import { Laws, type Species } from './species.js';
import { Swarm, type Particles } from './swarm.js';
import { Tiling } from './tiling.js';
import { forEachSite, type Site } from './volumes.js';

/** On the domain itself, so that a plugin with its own copy of this package finds them. */
const SWARMS = Symbol.for('lapse.particles');
type Peopled = Domain & { [SWARMS]?: Particles[] };

/** By its members and not by its class, for the same reason. */
function portionOf({ portion }: Domain & { portion?: Portion }): Portion {
  if (portion) return portion;
  throw new InputError(
    'particles need a grid of evenly spaced or stretched points, without refinement',
  );
}

/**
 * For the `hook` of an equation set. The set declares the deposited fields with `dt(…) = 0`, lists
 * them as `undamped`, and gives them the speed 0. With `dividesGrid` it also runs on several processes.
 */
export function particleHook(species: Species, domain: Domain, setup: Setup): StageHook {
  const grid = portionOf(domain);
  if (setup.problem.grid?.options.centring === 'vertex')
    throw new InputError('particles need a grid with cell centring');
  if (grid.mesh.options.zooms) throw new InputError('particles cannot follow a grid that zooms');
  const lattice = new Lattice(grid.mesh);
  const model = {
    grid,
    lattice,
    tiling: new Tiling(lattice),
    laws: new Laws(species, setup.system, environmentOf(setup.params)),
  };
  const swarm = new Swarm(species, model, setup.integrator);
  ((domain as Peopled)[SWARMS] ??= []).push(swarm);
  return swarm;
}

/** The species of a run, in the order of its equation sets. */
export const particlesOn = (domain: Domain): readonly Particles[] =>
  (domain as Peopled)[SWARMS] ?? [];

/** The one with this name, which is not needed if there is no other. */
export function chooseParticles(domain: Domain, name?: string): Particles {
  const all = particlesOn(domain);
  if (all.length === 0) throw new InputError('this problem has no particles');
  const found = all.find((each) => each.name === name || (!name && all.length === 1));
  if (found) return found;
  const names = all.map((each) => `"${each.name}"`).join(', ');
  throw new InputError(`choose the species among ${names}`, [['species']]);
}

/** Places for particles that follow the grid: `parts` to a cell's edge, out to `reach` along each axis. */
export function visitSites(
  domain: Domain,
  extent: { readonly parts: number; readonly reach: readonly number[] },
  visit: (site: Site) => void,
): void {
  forEachSite(portionOf(domain).mesh, extent, visit);
}
