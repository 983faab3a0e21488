import { vector, z } from '@lapse/core';

const MOST_LEVELS = 40;
const level = z.int().min(1).max(MOST_LEVELS);
const length = z.number().positive();

const nest = z.object({
  centre: vector.default([0, 0, 0]).describe('the centre of the boxes'),
  levels: level.describe('the finest level; each level halves the spacing'),
  radius: z
    .union([length, z.tuple([length, length, length])])
    .describe('half the width of the finest box; it doubles with each coarser level'),
  from_level: level.default(1).describe('the coarsest level that gets a box'),
  follow: z
    .union([z.boolean(), z.literal('star')])
    .default(false)
    .describe('whether the centre moves against the shift, as a puncture does, or with a "star"'),
});

const estimate = z.object({
  tolerance: length.describe('a level is refined where its estimated error exceeds this'),
  levels: level.describe('the finest level that may be made'),
  fields: z
    .array(z.string())
    .min(1)
    .optional()
    .describe('the evolved fields whose error counts; by default all'),
});

export const refinementOptions = z.object({
  boxes: z.array(nest).default([]).describe('nested boxes about fixed or moving centres'),
  error: estimate.optional().describe('refines wherever the solution needs it'),
  subcycling: z
    .int()
    .nonnegative()
    .optional()
    .describe(
      'how many of the finest levels halve the time step; the others share one. By default all do',
    ),
  regrid_steps: z
    .int()
    .positive()
    .default(4)
    .describe('after this many steps of a level, the finer ones are laid out anew'),
});

export type Refinement = z.output<typeof refinementOptions>;
export type Nest = Refinement['boxes'][number];
