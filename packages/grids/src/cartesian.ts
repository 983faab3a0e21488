import { component, InputError, z } from '@lapse/core';
import { planMesh, requireResolution, schemeOptions, type AxisRequest } from './uniform/axes.js';
import { UniformDomain } from './uniform/domain.js';

const LABELS = ['x', 'y', 'z'] as const;

const perAxis = <Each extends z.ZodNumber>(
  each: Each,
): z.ZodUnion<[Each, z.ZodTuple<[Each, Each, Each], null>]> =>
  z.union([each, z.tuple([each, each, each])]);

const along = <Value extends number | undefined>(
  value: Value | readonly Value[],
  axis: number,
): Value => (Array.isArray(value) ? value[axis] : value) as Value;

export const cartesian = component({
  kind: 'grid',
  name: 'cartesian',
  description: 'A box of points, with optional mirror symmetries',
  options: z.object({
    lower: perAxis(z.number())
      .optional()
      .describe('the lower corner; by default −upper, or 0 at a mirror'),
    upper: perAxis(z.number()).describe('the upper corner'),
    points: perAxis(z.int().positive())
      .optional()
      .describe('points along each axis; nothing varies along a periodic axis of one point'),
    spacing: perAxis(z.number().positive()).optional().describe('in place of points'),
    mirrors: z
      .array(z.enum(LABELS))
      .default([])
      .describe('axes along which the solution is its own mirror image about 0'),
    ...schemeOptions,
  }),
  create(options) {
    requireResolution(options);
    const requests = LABELS.map((label, axis): AxisRequest => {
      const mirrored = options.mirrors.includes(label);
      const upper = along(options.upper, axis);
      const lower = along(options.lower, axis) ?? (mirrored ? 0 : -upper);
      if (lower >= upper)
        throw new InputError(`along ${label}, lower must be below upper`, [['upper'], ['lower']]);
      if (mirrored && lower !== 0) {
        throw new InputError(`with a mirror, the ${label} axis starts at 0, not ${lower}`, [
          ['lower'],
          ['mirrors'],
        ]);
      }
      return {
        lower,
        upper,
        points: along(options.points, axis),
        spacing: along(options.spacing, axis),
        start: mirrored ? 'mirror' : undefined,
        faces: ['lower', 'upper'].map((end) => [`${label}_${end}`, label]),
      };
    });
    return {
      faces: LABELS.flatMap((label) => [label, `${label}_lower`, `${label}_upper`]),
      discretise: (choices) =>
        new UniformDomain(
          choices,
          planMesh('Cartesian', requests, { rotations: [], reflects: false }, options, choices),
        ),
    };
  },
});
