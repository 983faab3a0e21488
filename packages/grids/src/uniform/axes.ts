/** Turns the options that all uniform grids share into axes. */
import {
  InputError,
  located,
  z,
  type ChosenBoundary,
  type Discretisation,
  type KeyPath,
} from '@lapse/core';
import { ghostWidth } from '@lapse/kernels';
import { triple } from '../blocks/box.js';
import { unstretched } from '../geometry/stretch.js';
import type { Symmetry } from '../geometry/symmetry.js';
import type { MeshOptions } from './mesh.js';
import type { Axis, Face } from './zones.js';

export const schemeOptions = {
  order: z.literal([2, 4, 6, 8]).default(4).describe('order of the finite differences'),
  dissipation: z
    .number()
    .nonnegative()
    .default(0.1)
    .describe('strength of Kreiss-Oliger dissipation'),
  centring: z
    .enum(['cell', 'vertex'])
    .default('cell')
    .describe('whether the faces lie half a spacing beyond the last points, or on them'),
  stretch: z
    .number()
    .positive()
    .optional()
    .describe(
      'a length s: points lie at s sinh(X / s) for evenly spaced X, and `spacing` is that of X',
    ),
};

export type SchemeChoices = z.output<z.ZodObject<typeof schemeOptions>>;

export interface AxisRequest {
  readonly lower: number;
  readonly upper: number;
  /** One of these two is given. A spacing is adjusted to fit a whole number of points. */
  readonly points?: number;
  readonly spacing?: number;
  /** What lies at the lower end in place of a boundary; a centre never lies on a point. */
  readonly start?: 'mirror' | 'centre' | 'half turn';
  /** The names of the lower and of the upper face, the most specific first. */
  readonly faces: readonly (readonly string[])[];
}

export function requireResolution({
  points,
  spacing,
}: {
  points?: unknown;
  spacing?: unknown;
}): void {
  if (points === undefined && spacing === undefined)
    throw new InputError('give either points or spacing');
  if (points !== undefined && spacing !== undefined) {
    throw new InputError('points and spacing both set the resolution; give one', [
      ['points'],
      ['spacing'],
    ]);
  }
}

const isPeriodic = (face: Face): face is ChosenBoundary =>
  'condition' in face && face.condition.type === 'periodic';

function refuse(cause: string, ...paths: KeyPath[]): never {
  throw located(new InputError(cause, paths));
}

function leastPoints(face: Face, ghosts: number): number {
  if ('mirror' in face) return ghosts + 1;
  const { condition } = face;
  if (condition.type === 'periodic') return 1;
  return Math.max(ghosts + 1, condition.type === 'evolved' ? condition.order : condition.points);
}

function planAxis(
  request: AxisRequest,
  label: string,
  options: SchemeChoices,
  choices: Discretisation,
): Axis & { spacing: number; offset: number } {
  const onPoint = options.centring === 'vertex' && request.start !== 'centre';
  const faces = request.faces.map((names, side): Face =>
    side === 0 && request.start
      ? { mirror: onPoint ? 'on point' : 'between points', turned: request.start === 'half turn' }
      : choices.boundary(...names),
  );
  const periodic = faces.find(isPeriodic);
  const other = faces.find((face) => !isPeriodic(face));
  if (periodic && other) {
    const [rival, path] =
      'mirror' in other ? [`a ${request.start}`, ['grid']] : [`"${other.name}"`, other.path];
    refuse(
      `the ${label} axis cannot be periodic at one end and have ${rival} at the other`,
      periodic.path,
      path,
    );
  }
  if (periodic && options.stretch)
    refuse('a stretched axis cannot be periodic', periodic.path, ['grid', 'stretch']);

  const [lower, upper] = [request.lower, request.upper].map((end) =>
    unstretched(end, options.stretch),
  );
  const before = onPoint ? 0 : 0.5;
  const after = periodic ? 1 - before : options.centring === 'vertex' ? 0 : 0.5;
  const points =
    request.points ??
    Math.max(1, Math.round((upper - lower) / (request.spacing as number) + 1 - before - after));
  const ghosts = ghostWidth(options.order);
  const least = Math.max(...faces.map((face) => leastPoints(face, ghosts)));
  if (points < least)
    refuse(`the ${label} axis needs at least ${least} points, not ${points}`, ['grid']);
  const tooWide = faces.find(
    (face) =>
      'condition' in face && face.condition.type === 'evolved' && face.condition.order > 2 * ghosts,
  );
  if (tooWide)
    refuse('the boundary has too high an order for this grid', (tooWide as ChosenBoundary).path, [
      'grid',
      'order',
    ]);
  const spacing = (upper - lower) / (points - 1 + before + after);
  return { points, faces: points === 1 ? [] : faces, spacing, offset: lower / spacing + before };
}

/** `requests` has a gap for each axis that a rotation removes. */
export function planMesh(
  name: string,
  requests: readonly (AxisRequest | undefined)[],
  rotational: Omit<Symmetry, 'translations'>,
  options: SchemeChoices,
  choices: Discretisation,
): MeshOptions {
  const absent = { points: 1, faces: [], spacing: 1, offset: 0 };
  const axes = requests.map((request, a) =>
    request ? planAxis(request, 'xyz'[a], options, choices) : absent,
  );
  const translations = [0, 1, 2].filter((a) => requests[a] && axes[a].points === 1);
  return {
    name,
    axes,
    order: options.order,
    dissipation: options.dissipation,
    symmetry: { ...rotational, translations },
    stretch: requests.map((request) => request && options.stretch),
    spacing: triple((a) => axes[a].spacing),
    offset: triple((a) => axes[a].offset),
  };
}
