import { component, InputError, z, type Discretisation, type Domain } from '@lapse/core';
import { domainFor, refinement } from './domain-for.js';
import { zoom } from './rezoning/zoom.js';
import { ShelledDomain, SURROUNDED } from './shells/domain.js';
import { requireCentredBox, shellOptions } from './shells/options.js';
import { planMesh, requireResolution, schemeOptions, type AxisRequest } from './uniform/axes.js';
import type { MeshOptions } from './uniform/mesh.js';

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
  description: 'A box of points, with optional symmetries, refinement and spherical shells',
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
    half_turn: z
      .boolean()
      .default(false)
      .describe('whether half a turn about the z axis changes nothing; then only y > 0 is stored'),
    ...schemeOptions,
    refinement,
    shells: shellOptions.optional().describe('six patches around the box, out to a sphere'),
    zoom,
  }),
  create(options) {
    requireResolution(options);
    if (options.half_turn && options.mirrors.some((label) => label !== 'z')) {
      const cause =
        'a half turn with a mirror in x or y is the same as mirrors in both; give those';
      throw new InputError(cause, [['half_turn'], ['mirrors']]);
    }
    const requests = LABELS.map((label, axis): AxisRequest => {
      const turned = options.half_turn && label === 'y';
      const start = turned ? 'half turn' : options.mirrors.includes(label) ? 'mirror' : undefined;
      const upper = along(options.upper, axis);
      const lower = along(options.lower, axis) ?? (start ? 0 : -upper);
      if (lower >= upper)
        throw new InputError(`along ${label}, lower must be below upper`, [['upper'], ['lower']]);
      if (start && lower !== 0) {
        throw new InputError(`with a ${start}, the ${label} axis starts at 0, not ${lower}`, [
          ['lower'],
          [turned ? 'half_turn' : 'mirrors'],
        ]);
      }
      if (options.half_turn && label === 'x' && lower !== -upper)
        throw new InputError('with a half turn, the x axis runs from −upper to upper', [
          ['lower'],
          ['half_turn'],
        ]);
      return {
        lower,
        upper,
        points: along(options.points, axis),
        spacing: along(options.spacing, axis),
        start,
        faces: ['lower', 'upper'].map((end) => [`${label}_${end}`, label]),
      };
    });
    const meshFor = (choices: Discretisation): MeshOptions =>
      planMesh('Cartesian', requests, { rotations: [], reflects: false }, options, choices);
    const { shells } = options;
    if (!shells) {
      return {
        faces: LABELS.flatMap((label) => [label, `${label}_lower`, `${label}_upper`]),
        extent: { lower: requests[0].lower, upper: requests[0].upper },
        surface: 'box',
        discretise: (choices) => domainFor(choices, meshFor(choices), options),
      };
    }
    requireCentredBox(requests, options);
    return {
      faces: ['outer'],
      extent: { lower: requests[0].start ? 0 : -shells.radius, upper: shells.radius },
      surface: 'sphere',
      discretise(choices) {
        const inner = { ...choices, boundary: () => SURROUNDED };
        const boxFor = (mesh: MeshOptions): Domain => domainFor(inner, mesh, options);
        return new ShelledDomain(choices, meshFor(inner), shells, boxFor);
      },
    };
  },
});
