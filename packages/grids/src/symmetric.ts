/** Grids for solutions with rotational symmetry. Fields keep their Cartesian components. */
import { component, InputError, z } from '@lapse/core';
import { domainFor, refinement } from './domain-for.js';
import { unstretched } from './geometry/stretch.js';
import { zoom } from './rezoning/zoom.js';
import { planMesh, requireResolution, schemeOptions, type AxisRequest } from './uniform/axes.js';

const radialOptions = {
  radius: z.number().positive().describe('the outer radius'),
  inner_radius: z
    .number()
    .nonnegative()
    .default(0)
    .describe('if positive, the inside is excised, and the face "inner" lies here'),
  points: z.int().positive().optional().describe('points along the radius'),
  spacing: z.number().positive().optional().describe('in place of points'),
  ...schemeOptions,
  refinement,
  zoom,
};

function radialAxis(options: z.output<z.ZodObject<typeof radialOptions>>): AxisRequest {
  const { radius, inner_radius: inner, points, spacing } = options;
  requireResolution(options);
  if (inner >= radius)
    throw new InputError('the inner radius must be below the outer one', [
      ['inner_radius'],
      ['radius'],
    ]);
  return {
    lower: inner,
    upper: radius,
    points,
    spacing,
    start: inner > 0 ? undefined : 'centre',
    faces: [['inner'], ['outer']],
  };
}

export const spherical = component({
  kind: 'grid',
  name: 'spherical',
  description: 'Spherical symmetry: points along the positive x axis, so that x is the radius',
  options: z.object(radialOptions),
  create(options) {
    const requests = [radialAxis(options), undefined, undefined];
    const symmetry = { rotations: [1, 2], reflects: true };
    return {
      faces: ['inner', 'outer'],
      extent: { lower: options.inner_radius, upper: options.radius },
      surface: 'symmetric sphere',
      discretise: (choices) =>
        domainFor(choices, planMesh('spherical', requests, symmetry, options, choices), options),
    };
  },
});

export const axisymmetric = component({
  kind: 'grid',
  name: 'axisymmetric',
  description: 'Symmetry about the z axis: points on the half-plane y = 0, x > 0',
  options: z.object({
    ...radialOptions,
    height: z.number().positive().optional().describe('the largest |z|; by default the radius'),
    z_points: z
      .int()
      .positive()
      .optional()
      .describe('points along z; by default, spaced as along the radius'),
    equatorial: z
      .boolean()
      .default(false)
      .describe('whether the solution is its own mirror image in z = 0'),
    rotating: z
      .boolean()
      .default(true)
      .describe('false drops the components that need a sense of rotation'),
  }),
  create(options) {
    const { radius, height = radius, equatorial, z_points: points } = options;
    const radial = radialAxis(options);
    const vertical: AxisRequest = {
      lower: equatorial ? 0 : -height,
      upper: height,
      points,
      spacing: spacingOf(radial, options.stretch),
      start: equatorial ? 'mirror' : undefined,
      faces: ['lower', 'upper'].map((end) => [`z_${end}`, 'z']),
    };
    const symmetry = { rotations: [1], reflects: !options.rotating };
    return {
      faces: ['inner', 'outer', 'z', 'z_lower', 'z_upper'],
      extent: { lower: options.inner_radius, upper: radius },
      surface: 'cylinder',
      discretise: (choices) =>
        domainFor(
          choices,
          planMesh('cylindrical', [radial, undefined, vertical], symmetry, options, choices),
          options,
        ),
    };
  },
});

const spacingOf = ({ lower, upper, points = 1, spacing }: AxisRequest, stretch?: number): number =>
  spacing ?? (unstretched(upper, stretch) - unstretched(lower, stretch)) / points;
