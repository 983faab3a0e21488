import { component, InputError, z } from '@lapse/core';
import { RezoningDomain } from './rezoning/domain.js';
import { planMesh, schemeOptions, type AxisRequest } from './uniform/axes.js';

export const interval = component({
  kind: 'grid',
  name: 'interval',
  description:
    'A line of points along x with no symmetry, for systems that are already one-dimensional',
  options: z.object({
    lower: z.number().default(0).describe('where the line starts'),
    upper: z.number().default(1).describe('where it ends'),
    points: z.int().positive().describe('points along it'),
    centre: z
      .boolean()
      .default(false)
      .describe(
        'makes x a radius; at x = 0, which is never a point, axial fields are odd and others even',
      ),
    ...schemeOptions,
  }),
  create(options) {
    const { lower, upper, points, centre } = options;
    if (lower >= upper) throw new InputError('lower must be below upper', [['upper'], ['lower']]);
    if (centre && lower !== 0)
      throw new InputError('a centre lies at lower = 0', [['centre'], ['lower']]);
    const requests: (AxisRequest | undefined)[] = [
      { lower, upper, points, start: centre ? 'centre' : undefined, faces: [['lower'], ['upper']] },
      undefined,
      undefined,
    ];
    const symmetry = { translations: [1, 2], rotations: [], reflects: false };
    return {
      faces: ['lower', 'upper'],
      extent: { lower, upper },
      surface: 'ends of a line',
      discretise: (choices) =>
        new RezoningDomain(choices, {
          ...planMesh('linear', requests, symmetry, options, choices),
          symmetry,
          radial: centre,
        }),
    };
  },
});
