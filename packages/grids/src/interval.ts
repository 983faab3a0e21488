import { component, InputError, z } from '@lapse/core';
import { planMesh, schemeOptions } from './uniform/axes.js';
import { UniformDomain } from './uniform/domain.js';

export const interval = component({
  kind: 'grid',
  name: 'interval',
  description:
    'A line of points along x with no symmetry, for systems that are already one-dimensional',
  options: z.object({
    lower: z.number().default(0).describe('where the line starts'),
    upper: z.number().default(1).describe('where it ends'),
    points: z.int().positive().describe('points along it'),
    ...schemeOptions,
  }),
  create(options) {
    const { lower, upper, points } = options;
    if (lower >= upper) throw new InputError('lower must be below upper', [['upper'], ['lower']]);
    const requests = [
      { lower, upper, points, faces: [['lower'], ['upper']] },
      undefined,
      undefined,
    ];
    const symmetry = { translations: [1, 2], rotations: [], reflects: false };
    return {
      faces: ['lower', 'upper'],
      discretise: (choices) =>
        new UniformDomain(choices, {
          ...planMesh('linear', requests, symmetry, options, choices),
          symmetry,
        }),
    };
  },
});
