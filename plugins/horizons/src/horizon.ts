import { component, every, InputError, vector, z, type Domain } from '@lapse/core';
import { holdsSphere, requireGeometry, symmetryAbout, spacingOf, type Point } from './spheres.js';
import { Tracker } from './tracker.js';

/** Without an axis of symmetry, the work grows as the sixth power of the degree. */
const MAX_DEGREE_IN_3D = 32;

const options = z.object({
  centre: vector
    .optional()
    .describe('a point inside the horizon when it is first found; by default the origin'),
  around: z
    .array(z.union([vector, z.string()]))
    .default([])
    .describe(
      'in place of centre: what it must enclose, as points or as names of positions that earlier analyses measure',
    ),
  radius: z
    .number()
    .positive()
    .optional()
    .describe('the sphere from which a search starts; by default the largest on the grid'),
  l_max: z
    .int()
    .min(2)
    .max(256)
    .optional()
    .describe('the highest degree in its shape; by default 12, or 48 with an axis of symmetry'),
  from: z.number().optional().describe('no search is made before this time'),
  to: z.number().optional().describe('no search is made after this time'),
  stop: z.boolean().default(false).describe('whether the evolution ends once it is found'),
  every,
});

export type HorizonOptions = z.output<typeof options>;

function check(
  domain: Domain,
  { centre, around, radius, l_max = 0, from, to }: HorizonOptions,
): void {
  if (centre && around.length > 0)
    throw new InputError('give either centre or around', [['centre'], ['around']]);
  if ((from ?? -Infinity) > (to ?? Infinity))
    throw new InputError('the search must begin before it ends', [['from'], ['to']]);
  const middle: Point = centre ?? [0, 0, 0];
  if (l_max > MAX_DEGREE_IN_3D && symmetryAbout(domain, [middle]).rotations === 'none')
    throw new InputError(`without an axis of symmetry, l_max is at most ${MAX_DEGREE_IN_3D}`, [
      ['l_max'],
    ]);
  if (radius === undefined && holdsSphere(domain, middle, 2 ** 40 * spacingOf(domain)))
    throw new InputError('this grid has no edge, so the search needs a radius', [['radius']]);
  const isExcised = !domain.contains([0, 0, 0]);
  if (centre && !isExcised && !domain.contains(centre))
    throw new InputError(`(${centre.join(', ')}) lies outside the grid`, [['centre']]);
  if (radius && around.length === 0 && !holdsSphere(domain, middle, radius))
    throw new InputError(`a sphere of radius ${radius} does not fit on the grid`, [['radius']]);
}

export const horizon = component({
  kind: 'analysis',
  name: 'horizon',
  description:
    'Finds and follows an apparent horizon: NAME_area, NAME_mass, NAME_spin and more, or null if there is none',
  options,
  create: (chosen, { label }) => ({
    every: chosen.every,
    attach(evolution) {
      requireGeometry(evolution.system);
      check(evolution.domain, chosen);
      return new Tracker(evolution, label, chosen);
    },
  }),
});
