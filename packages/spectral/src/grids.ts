/** Grids whose ends are points of the grid and need no boundary condition, such as a horizon and scri. */
import { component, InputError, located, z, type Grid, type Setup } from '@lapse/core';
import { CollocationDomain } from './evolution/domain.js';
import { DOUBLE_DIGITS, DOUBLE_DOUBLE_DIGITS, Layout, type GridShape } from './layout.js';

const MOST_DIGITS = 250;

const shared = z.object({
  lower: z.number().optional().describe('the least x; by default the innerEdge of the equations'),
  upper: z
    .number()
    .optional()
    .describe('the greatest x; by default the outerEdge of the equations'),
  crowding: z
    .number()
    .min(1)
    .max(1e6)
    .default(1)
    .describe('how many times closer the points are at the upper end'),
  l_max: z
    .int()
    .min(0)
    .max(60)
    .optional()
    .describe('the highest spin-weighted harmonic; without it, fields depend on x alone'),
  m: z.int().default(0).describe('fields go as exp(i m z) with the azimuth z'),
  precision: z
    .union([z.enum(['double', 'double-double']), z.int().min(1).max(MOST_DIGITS)])
    .default('double')
    .describe('or the digits needed; only a spectrum can have more than 32'),
  propagator: z
    .boolean()
    .default(false)
    .describe('for linear equations: makes each step, however long, one stored matrix'),
});

interface CollocationGrid extends Grid {
  readonly shape: GridShape;
}

function collocation(
  {
    precision,
    propagator,
    ...rest
  }: z.output<typeof shared> & Pick<GridShape, 'points' | 'order' | 'closure' | 'filter'>,
  { problem }: Setup,
): CollocationGrid {
  const takesPenalties = rest.closure === 'summation-by-parts';
  if (problem.boundary && !takesPenalties) {
    const remedy = 'penalties need the vertex grid with closure = "summation-by-parts"';
    const cause = `the ends of this grid take no boundary condition; ${remedy}`;
    throw located(new InputError(cause, [['boundary'], ['grid']]));
  }
  const digits =
    typeof precision === 'number'
      ? precision
      : precision === 'double'
        ? DOUBLE_DIGITS
        : DOUBLE_DOUBLE_DIGITS;
  if (takesPenalties && digits > DOUBLE_DIGITS)
    throw new InputError('summation by parts is in double precision', [['precision'], ['closure']]);
  if (takesPenalties && rest.points < 2 * (rest.order ?? 0))
    throw new InputError('summation by parts needs twice as many points as its order', [
      ['points'],
    ]);
  if (rest.filter && !takesPenalties)
    throw new InputError('a filter needs closure = "summation-by-parts"', [
      ['filter'],
      ['closure'],
    ]);
  const shape = { ...rest, digits };
  return {
    shape,
    faces: takesPenalties ? ['lower', 'upper'] : [],
    extent: { lower: rest.lower, upper: rest.upper },
    surface: 'ends of a line',
    discretise: (choices) =>
      new CollocationDomain(new Layout(shape, choices.system), choices, propagator),
  };
}

export const isCollocation = (grid: Grid): grid is CollocationGrid => 'shape' in grid;

/** The shape of the problem's grid, for a component that works only on these grids. */
export function shapeOf({ grid }: Setup, user: string): GridShape {
  if (isCollocation(grid)) return grid.shape;
  throw located(
    new InputError(`${user} needs the chebyshev or the vertex grid`, [['grid', 'use']]),
  );
}

export const chebyshev = component({
  kind: 'grid',
  name: 'chebyshev',
  description: 'Chebyshev points along x, ends included, and spin-weighted harmonics in y = cos θ',
  options: shared.extend({ points: z.int().min(3).max(1000).describe('points along x') }),
  create: (options, { setup }) => collocation(options, setup),
});

export const vertex = component({
  kind: 'grid',
  name: 'vertex',
  description: 'Like chebyshev, but with finite differences on evenly spaced points',
  options: shared.extend({
    points: z.int().min(10).max(100_000).describe('points along x'),
    order: z.literal([2, 4, 6, 8]).default(4).describe('of the differences'),
    closure: z
      .enum(['one-sided', 'summation-by-parts'])
      .default('one-sided')
      .describe('near the ends; summation by parts has half the order there, and takes penalties'),
    filter: z
      .number()
      .min(0)
      .max(1)
      .default(0)
      .describe('with summation by parts: the share of the shortest wave that each step removes'),
  }),
  create: (options, { setup }) => collocation(options, setup),
});
