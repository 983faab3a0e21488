import { component, InputError, located, viewOfData, z } from '@lapse/core';
import { ShellDomain } from './domain.js';

export const spectralShell = component({
  kind: 'grid',
  name: 'spectral-shell',
  description:
    'Tensors between two spheres that take no boundary condition, such as a horizon and scri, with elliptic solves',
  options: z.object({
    points: z.int().min(4).max(400).describe('Gauss points along the radius'),
    l_max: z
      .int()
      .min(3)
      .max(40)
      .optional()
      .describe('the highest harmonic in each Cartesian component; without it, spherical symmetry'),
    inner: z
      .number()
      .nonnegative()
      .optional()
      .describe('the inner radius, or 0 for a ball; by default the innerEdge of the initial data'),
    outer: z
      .number()
      .positive()
      .optional()
      .describe('the outer radius; by default the outerEdge of the initial data'),
  }),
  create(options, { setup }) {
    if (setup.problem.boundary) {
      const cause = 'the faces of this grid take no boundary condition';
      throw located(new InputError(cause, [['boundary'], ['grid']]));
    }
    const view = viewOfData(setup.initialData);
    const exported = (name: string): number | undefined => {
      const radius = view.lookup(name, 0)?.components[0];
      return radius?.op === 'constant' ? radius.value : undefined;
    };
    const [inner, outer] = (['inner', 'outer'] as const).map((key) => {
      const known = exported(`${key}Edge`);
      const radius = options[key] ?? known;
      if (radius === undefined) throw new InputError(`give the ${key} radius of the grid`, [[key]]);
      if (key === 'outer' && radius !== (known ?? radius))
        throw new InputError(`the initial data end at the radius ${known}`, [[key]]);
      return radius;
    });
    const least = exported('leastRadius') ?? -1;
    if (inner <= least) {
      const cause = `no slice reaches the radius ${inner}: the initial data begin at ${least.toPrecision(6)}`;
      throw new InputError(cause, [['inner']]);
    }
    if (inner >= outer)
      throw new InputError('the inner radius must lie below the outer', [['inner'], ['outer']]);
    if (inner === 0 && options.l_max)
      throw new InputError('a ball needs spherical symmetry', [['inner'], ['l_max']]);
    return {
      faces: [],
      extent: { lower: inner, upper: outer },
      surface: options.l_max ? 'sphere' : 'symmetric sphere',
      discretise: (choices) => new ShellDomain({ ...options, inner, outer }, choices),
    };
  },
});
