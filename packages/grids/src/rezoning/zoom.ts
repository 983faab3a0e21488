import { z } from '@lapse/core';

export const zoomOptions = z.object({
  length: z.string().describe('a formula in the fields for the size of the finest features'),
  steps: z.int().positive().default(16).describe('steps between looks at it'),
  ratio: z
    .number()
    .min(1.01)
    .max(4)
    .default(1.25)
    .describe('the factor by which the stretch changes at a time'),
  least: z
    .number()
    .positive()
    .optional()
    .describe('the shortest stretch; by default 1e-9 of the first'),
});

export type Zoom = z.output<typeof zoomOptions>;

export const zoom = zoomOptions
  .optional()
  .describe('shortens and lengthens the stretch during the run, to follow features at the origin');
