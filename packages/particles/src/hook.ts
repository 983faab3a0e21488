import { InputError, type Domain, type Setup, type StageHook } from '@lapse/core';
import type { UniformDomain } from '@lapse/grids/internal';
import { environmentOf } from '@lapse/tensor';
import { Lattice } from './placement.js';
import { Laws, type Species } from './species.js';
import { Swarm, type Particles } from './swarm.js';
import { forEachSite, type Site } from './volumes.js';

/** On the domain itself, so that a plugin with its own copy of this package finds them. */
const SWARMS = Symbol.for('lapse.particles');
type Peopled = Domain & { [SWARMS]?: Particles[] };

/** By its members and not by its class, for the same reason. */
function requireUniform(domain: Domain): asserts domain is UniformDomain {
  if ('mesh' in domain && 'state' in domain) return;
  throw new InputError(
    'particles need a grid of evenly spaced or stretched points, without refinement',
  );
}

/**
 * For the `hook` of an equation set. The set declares the deposited fields with `dt(…) = 0`, lists
 * them as `undamped`, and gives them the speed 0. With `dividesWork` it also runs on several processes.
 */
export function particleHook(species: Species, domain: Domain, setup: Setup): StageHook {
  requireUniform(domain);
  if (setup.problem.grid?.options.centring === 'vertex')
    throw new InputError('particles need a grid with cell centring');
  if (domain.mesh.options.zooms) throw new InputError('particles cannot follow a grid that zooms');
  const model = {
    domain,
    lattice: new Lattice(domain.mesh),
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
  requireUniform(domain);
  forEachSite(domain.mesh, extent, visit);
}
