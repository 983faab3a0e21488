/** Collisionless matter, by the particle-in-cell method. */
import { blaming, component, InputError, vector, z, type Domain, type Setup } from '@lapse/core';
import { particleHook, type Species } from '@lapse/particles';
import { joinEquations } from '@lapse/tensor';
import { suffix } from '../options.js';
import { Distribution, supportOptions } from './distribution.js';
import {
  clockEquations,
  geodesicEquations,
  momentEquations,
  MOMENTS,
  startEquations,
} from './equations.js';
import { FAMILY_NAMES, familyNamed } from './families.js';
import { requireSymmetric, requireWithin } from './fit.js';
import { onLattice, quasiRandom, typicalParticles, type Sampling } from './sampling.js';

const DEFAULT_COUNT = 100_000;

const options = z.object({
  distribution: z
    .string()
    .optional()
    .describe('rest mass per volume of phase space: a formula in x, y, z, r, R, v1, v2 and v3'),
  support: supportOptions.optional().describe('the ranges outside which the distribution is zero'),
  family: z
    .enum(FAMILY_NAMES)
    .optional()
    .describe('in place of both: a torus of Ames, Andréasson and Rinne (2021)'),
  amplitude: z.number().positive().default(1).describe('multiplies the distribution'),
  conformal_power: z
    .number()
    .default(8)
    .describe('the n for which the formula is ψⁿ f, where ψ¹² = det γ; 0 gives f itself'),
  particles: z
    .int()
    .positive()
    .max(2 ** 31 - 1)
    .optional()
    .describe('how many quasi-random particles of nearly equal mass; by default 100000'),
  lattice: z
    .object({
      per_cell: z.int().min(1).max(256).default(1).describe('places along each edge of a cell'),
      momenta: z.int().min(1).max(256).default(8).describe('values along each range of momenta'),
    })
    .optional()
    .describe('in place of particles: a regular lattice in phase space'),
  list: z
    .array(
      z.object({
        position: vector.describe('where it starts'),
        momentum: vector.default([0, 0, 0]).describe('the covariant u_i, per unit mass'),
        mass: z.number().nonnegative().default(0).describe('with all its images on this grid'),
      }),
    )
    .min(1)
    .optional()
    .describe('in place of a distribution: single particles'),
  remove: z
    .string()
    .optional()
    .describe('a term that is positive where particles are to be removed, such as 0.05 - alpha'),
  proper_time: z.boolean().default(false).describe('whether each particle carries a clock, tau'),
  suffix,
});

type Options = z.output<typeof options>;

function refuseTogether(
  given: Options,
  ...pairs: (readonly [keyof Options, keyof Options])[]
): void {
  const pair = pairs.find((keys) => keys.every((key) => given[key] !== undefined));
  if (pair)
    throw new InputError(
      `give either ${pair.join(' or ')}`,
      pair.map((key) => [key]),
    );
}

/** Checks what it can at once, and the rest when it is given the domain. */
function samplerOf(given: Options, { params, problem }: Setup): (domain: Domain) => Sampling {
  const { list, family, amplitude, lattice, particles = DEFAULT_COUNT } = given;
  const rivals = ['distribution', 'support', 'family', 'particles', 'lattice'] as const;
  refuseTogether(
    given,
    ['family', 'distribution'],
    ['family', 'support'],
    ['particles', 'lattice'],
  );
  refuseTogether(given, ...rivals.map((key) => ['list', key] as const));
  if (list) {
    return (domain) => {
      const stray = list.find(({ position }) => !domain.contains(position));
      if (stray)
        throw new InputError(`the particle at (${stray.position.join(', ')}) is outside the grid`);
      return {
        capacity: list.length,
        forEach: (visit) =>
          list.forEach(({ position, momentum, mass }) => visit(position, momentum, mass)),
      };
    };
  }
  const { distribution: text, support } = family ? familyNamed(family) : given;
  if (text === undefined || !support)
    throw new InputError('give a distribution with its support, or a family, or a list');
  const distribution = new Distribution(text, support, amplitude, params);
  const typical = typicalParticles(distribution);
  return (domain) => {
    requireWithin(distribution, domain);
    requireSymmetric(distribution, typical, domain, problem.grid?.options.rotating !== false);
    return lattice
      ? onLattice(distribution, domain, lattice)
      : quasiRandom(distribution, domain, particles);
  };
}

export const vlasov = component({
  kind: 'matter',
  name: 'vlasov',
  description: 'Collisionless matter: particles on geodesics, which sample a distribution function',
  options,
  create(given, { setup, label }) {
    const { suffix, list, proper_time: hasClock, conformal_power: power } = given;
    const samplingOn = samplerOf(given, setup);
    return {
      suffix,
      equations: momentEquations(),
      undamped: MOMENTS,
      speeds: Object.fromEntries(MOMENTS.map((name) => [name, 0])),
      dividesGrid: true,
      hook: (domain, system) =>
        blaming(['matter', Number(label)], () => {
          const sampling = samplingOn(domain);
          const species: Species = {
            name: `vlasov${suffix}`,
            suffix,
            equations: joinEquations(
              geodesicEquations(system),
              ...(hasClock ? [clockEquations()] : []),
              ...(list ? [] : [startEquations(power)]),
            ),
            removal: given.remove,
            capacity: sampling.capacity,
            seed: (add) => sampling.forEach((X, u, m) => add({ X, u, m })),
          };
          return particleHook(species, domain, setup);
        }),
    };
  },
});
