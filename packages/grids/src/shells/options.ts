import { InputError, z } from '@lapse/core';
import type { AxisRequest, SchemeChoices } from '../uniform/axes.js';

export const shellOptions = z.strictObject({
  radius: z.number().positive().describe('the radius of the outer boundary'),
  points: z
    .int()
    .min(8)
    .multipleOf(2)
    .optional()
    .describe(
      'points along the side of a patch; by default as many as leave the time step as it is',
    ),
  dissipation: z
    .number()
    .nonnegative()
    .optional()
    .describe('strength of Kreiss-Oliger dissipation; by default that of the box'),
});

export type ShellOptions = z.output<typeof shellOptions>;

export function requireCentredBox(axes: readonly AxisRequest[], options: SchemeChoices): void {
  const refuse = (need: string, key: string): never => {
    throw new InputError(`shells need a box ${need}`, [['shells'], [key]]);
  };
  if (axes.some(({ lower, upper, start }) => !start && lower !== -upper))
    refuse('that is centred on the origin', 'lower');
  if (options.centring !== 'cell') refuse('with cell centring', 'centring');
  if (options.stretch) refuse('that is not stretched', 'stretch');
}
