import {
  component,
  InputError,
  RunError,
  vector,
  z,
  type Evolution,
  type Figure,
  type Observer,
  type Results,
} from '@lapse/core';

type Point = readonly [x: number, y: number, z: number];

const moved = (from: Point, step: number, velocity: readonly number[]): Point => [
  from[0] + step * velocity[0],
  from[1] + step * velocity[1],
  from[2] + step * velocity[2],
];

interface Follower extends Pick<Observer, 'save' | 'restore'> {
  /** To be called after every step. */
  positions(): readonly Point[];
}

/** Integrates dx/dt = −β by Heun's method, from the states between steps. */
function shiftFollower(evolution: Evolution, start: readonly Point[]): Follower {
  const { system, domain } = evolution;
  if (!system.environment.lookup('beta', 1))
    throw new InputError('punctures move against the shift, and this system has none');
  const outside = start.find((point) => !domain.contains(point));
  if (outside)
    throw new InputError(`(${outside.join(', ')}) lies outside the grid`, [['positions']]);
  const interpolate = domain.interpolator(system.quantity('-beta^i').components);
  let last = { time: evolution.time, points: start, velocities: start.map(() => [0, 0, 0]) };
  return {
    positions() {
      const { time } = evolution;
      const step = time - last.time;
      const guesses = last.points.map((point, at) => moved(point, step, last.velocities[at]));
      if (!guesses.every((point) => domain.contains(point)))
        throw new RunError(`a puncture left the grid at t = ${time.toPrecision(4)}`);
      const points = interpolate(guesses, time).map((velocity, at) =>
        moved(moved(last.points[at], step / 2, last.velocities[at]), step / 2, velocity),
      );
      last = { time, points, velocities: interpolate(points, time) };
      return points;
    },
    save: () => [last.time, last.points, last.velocities],
    restore(state) {
      const [time, points, velocities] = state as [number, Point[], number[][]];
      last = { time, points, velocities };
    },
  };
}

function gridFollower({ domain }: Evolution): Follower {
  const positions = (): Point[] => domain.followed?.() ?? [];
  if (positions().length > 0) return { positions };
  throw new InputError('no refinement box follows a puncture, so give their positions', [
    ['positions'],
  ]);
}

const distance = (a: Point, b: Point): number => Math.hypot(...moved(a, -1, b));

/** How often the line between two tracks has turned about z, until it is shorter than `least`. */
function turnsOf(first: readonly Point[], second: readonly Point[], least: number): number {
  const merged = first.findIndex((point, at) => distance(point, second[at]) < least);
  const apart = merged < 0 ? first : first.slice(0, merged);
  const angles = apart.map(([x, y], at) => Math.atan2(y - second[at][1], x - second[at][0]));
  const turns = angles.slice(1).map((angle, at) => (angle - angles[at]) / (2 * Math.PI));
  return turns.reduce((total, turn) => total + turn - Math.round(turn), 0);
}

/** The tracks in the plane in which they spread most. */
function figureOf(label: string, tracks: readonly Point[][]): Figure {
  const spreads = [0, 1, 2].map((axis) => {
    const values = tracks.flat().map((point) => point[axis]);
    return values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b));
  });
  const flattest = spreads.lastIndexOf(Math.min(...spreads));
  const [across, up] = [0, 1, 2].filter((axis) => axis !== flattest);
  return {
    title: `Tracks of ${label}`,
    x: { label: 'xyz'[across] },
    y: { label: 'xyz'[up] },
    equalAspect: true,
    curves: tracks.map((track, at) => ({
      label: `${label}_${at + 1}`,
      x: track.map((point) => point[across]),
      y: track.map((point) => point[up]),
    })),
  };
}

export const punctures = component({
  kind: 'analysis',
  name: 'punctures',
  description:
    'The positions NAME_1, NAME_2 and so on after every step; for two, NAME_separation and NAME_orbits',
  options: z.object({
    positions: z
      .array(vector)
      .min(1)
      .optional()
      .describe('where the punctures start; by default, those that refinement boxes follow'),
  }),
  create: ({ positions }, { setup, label }) => ({
    every: 0,
    attach(evolution) {
      const follower = positions ? shiftFollower(evolution, positions) : gridFollower(evolution);
      const names = (positions ?? follower.positions()).map((_, at) => `${label}_${at + 1}`);
      const tracks = (): Point[][] =>
        names.map((name) => (evolution.series.get(name)?.values ?? []) as Point[]);
      const isPair = names.length === 2;
      setup.events.on('end', () => setup.events.emit('figure', figureOf(label, tracks())));
      return {
        save: follower.save,
        restore: follower.restore,
        measure() {
          const points = follower.positions();
          const results: Results = Object.fromEntries(names.map((name, at) => [name, points[at]]));
          if (isPair) results[`${label}_separation`] = distance(points[0], points[1]);
          return results;
        },
        finish() {
          const [first, second] = tracks();
          const { domain } = evolution;
          const spacing = domain.finestSpacing ?? domain.unitStep();
          return isPair ? { [`${label}_orbits`]: turnsOf(first, second, spacing) } : {};
        },
      };
    },
  }),
});
