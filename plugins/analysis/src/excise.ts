import {
  blaming,
  component,
  InputError,
  RunError,
  z,
  type Evolution,
  type Observer,
  type Results,
} from '@lapse/core';
import { resultFormula } from './result-formula.js';

/** Minus the expansion of outgoing light, times a positive factor. */
const TRAPPED = 'x K_yy - sqrt(gamma_yy / gamma_xx) d_x(x sqrt(gamma_yy))';
/** The edge is moved only by more than this share of its radius, since each move interpolates. */
const LEAST_MOVE = 0.03;

const options = z.object({
  where: z
    .string()
    .optional()
    .describe(
      'a quantity that is positive where the grid may end; by default, where spheres are trapped',
    ),
  speed: z
    .string()
    .optional()
    .describe('of outgoing light; where it is positive the edge keeps pace, so nothing enters'),
  fraction: z
    .number()
    .gt(0)
    .lt(1)
    .default(0.8)
    .describe('the radius of the edge, over the outer radius of that region'),
  margin: z
    .int()
    .positive()
    .default(4)
    .describe('the least number of points of the region that must remain'),
  radius: z
    .string()
    .optional()
    .describe('in place of "where": a formula in t and the latest results of earlier analyses'),
  points: z
    .int()
    .min(1)
    .max(9)
    .optional()
    .describe(
      'ghost values are extrapolated from this many points; by default the order of the grid',
    ),
  stride: z.int().positive().default(8).describe('steps between looks'),
});

type Options = z.output<typeof options>;

/** Given the present edge, if any, and the time since the last look, says where it should be. */
type Placer = (edge: number | null, elapsed: number) => number | null;

function withinRegion(
  evolution: Evolution,
  label: string,
  { where, speed, fraction, margin }: Options,
): Placer {
  const quantity = blaming(['analysis', label, 'where'], () =>
    evolution.system.scalar(where ?? TRAPPED),
  );
  const light = blaming(['analysis', label, 'speed'], () => evolution.system.scalar(speed ?? '0'));
  const sample = evolution.domain.sampler([quantity, light]);
  return (edge, elapsed) => {
    const [{ coordinates, values }] = sample(evolution.time);
    const [[radii], [inside, [outwards]]] = [coordinates, values];
    const last = inside.findLastIndex((value) => value > 0);
    const first = inside.subarray(0, last + 1).findLastIndex((value) => !(value > 0)) + 1;
    // In a thin region, the edge keeps to the middle.
    const middle = first > 0 ? (radii[first] + radii[last]) / 2 : 0;
    const farthest = radii[last - margin] ?? -Infinity;
    const wanted = Math.min(Math.max(fraction * radii[last], middle), farthest);
    const isRoomy = farthest >= middle;
    if (edge === null) return isRoomy ? wanted : null;
    if (isRoomy && (wanted > edge * (1 + LEAST_MOVE) || first > 0)) return wanted;
    if (!(inside[0] > 0)) {
      const place = `r = ${edge.toPrecision(4)}, t = ${evolution.time.toPrecision(6)}`;
      throw new RunError(`the excised edge at ${place} has left the region where the grid may end`);
    }
    if (outwards > 0) return edge + outwards * elapsed;
    // Inwards there are no values to interpolate, so the edge follows by half a point at a time.
    const inwards = edge - (radii[1] - radii[0]) / 2;
    return wanted < edge * (1 - LEAST_MOVE) && inwards > 0 ? inwards : edge;
  };
}

function byFormula(evolution: Evolution, label: string, radius: string): Placer {
  const { setup, series } = evolution;
  const { names, evaluate } = blaming(['analysis', label, 'radius'], () =>
    resultFormula(radius, setup.params),
  );
  return (edge) => {
    const latest = names.map((name) => {
      if (name !== 't' && !series.has(name))
        throw new InputError(
          `the radius of excision needs "${name}", which no earlier analysis measures`,
        );
      return [name, name === 't' ? evolution.time : series.get(name)?.values.at(-1)];
    });
    const wanted = evaluate(Object.fromEntries(latest)) ?? 0;
    return wanted > (edge ?? 0) * (1 + LEAST_MOVE) ? wanted : edge;
  };
}

export const excise = component({
  kind: 'analysis',
  name: 'excise',
  description:
    'Removes the inside of a black hole from a spherical grid once it forms; reports NAME_radius and NAME_time',
  options,
  create: (chosen, { label }) => ({
    every: 0,
    attach(evolution): Observer {
      const { domain } = evolution;
      if (chosen.where && chosen.radius)
        throw new InputError('give the place of the edge in one way only', [['where'], ['radius']]);
      if (!domain.excise) {
        const needs =
          'an unrefined spherical grid or an interval, and a system that solves nothing on its slices';
        throw new InputError(`excision during a run needs ${needs}`);
      }
      const place = chosen.radius
        ? byFormula(evolution, label, chosen.radius)
        : withinRegion(evolution, label, chosen);
      let [edge, since]: (number | null)[] = [null, null];
      let looked = evolution.start;
      return {
        measure(): Results {
          if (evolution.steps % chosen.stride > 0) return {};
          const wanted = place(edge, evolution.time - looked);
          looked = evolution.time;
          if (wanted === null || wanted === edge) return {};
          domain.excise?.(wanted, chosen.points);
          [edge, since] = [wanted, since ?? evolution.time];
          return { [`${label}_radius`]: edge };
        },
        finish: () => ({ [`${label}_radius`]: edge, [`${label}_time`]: since }),
        save: () => [edge, since, looked],
        restore(state) {
          [edge, since, looked = evolution.time] = state as [number | null, number | null, number?];
        },
      };
    },
  }),
});
