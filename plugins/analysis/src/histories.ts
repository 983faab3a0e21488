/** Simple properties of the time series that other analyses record. */
import {
  attemptFit,
  component,
  InputError,
  RunError,
  z,
  type Evolution,
  type Series,
} from '@lapse/core';
import { didYouMean } from '@lapse/tensor';

const of = z
  .string()
  .describe('the name of a result that an earlier analysis measures with `every`');

function seriesOf({ series }: Evolution, name: string): Series {
  const found = series.get(name);
  if (found) return found;
  throw new InputError(
    `no earlier analysis measures "${name}"${didYouMean(name, [...series.keys()])}`,
  );
}

/** The top of the parabola through the last three values, if the middle one is the highest. */
function crestOf({ times, values }: Series): number | undefined {
  const [a, b, c] = values.slice(-3);
  if (typeof a !== 'number' || typeof b !== 'number' || typeof c !== 'number') return undefined;
  if (!(b > a && b >= c)) return undefined;
  const [early, middle, late] = times.slice(-3);
  const [rise, fall] = [(b - a) / (middle - early), (c - b) / (late - middle)];
  return (early + middle) / 2 + (((late - early) / 2) * rise) / (rise - fall);
}

function slopeOf(values: readonly number[]): number {
  const middle = (values.length - 1) / 2;
  const moment = (of: (at: number) => number): number =>
    values.reduce((sum, _, at) => sum + (at - middle) * of(at), 0);
  return moment((at) => values[at]) / moment((at) => at);
}

export const period = component({
  kind: 'analysis',
  name: 'period',
  description:
    'The mean time between the maxima of a smooth series, or null if it has fewer than two',
  options: z.object({
    of,
    stop_after: z
      .int()
      .positive()
      .optional()
      .describe('ends the evolution after this many periods'),
  }),
  create: ({ of, stop_after: wanted = Infinity }, { label }) => ({
    every: 0,
    attach(evolution) {
      let crests: number[] = [];
      return {
        measure() {
          const series = seriesOf(evolution, of);
          const crest = series.times.at(-1) === evolution.time ? crestOf(series) : undefined;
          if (crest !== undefined) crests.push(crest);
          if (crests.length > wanted) evolution.end(`${of} has completed ${wanted} periods`);
          return {};
        },
        finish: () => ({ [label]: crests.length > 1 ? slopeOf(crests) : null }),
        save: () => [...crests],
        restore: (state) => void (crests = [...(state as number[])]),
      };
    },
  }),
});

function driftOf(name: string, rows: readonly number[][]): number | null {
  if (rows.flat().some((value) => typeof value !== 'number'))
    throw new RunError(`"${name}" is not always a number or a vector`);
  const [first] = rows;
  const change = rows.reduce(
    (most, row) => Math.max(most, Math.hypot(...row.map((value, a) => value - first[a]))),
    0,
  );
  const size = Math.hypot(...first);
  return size > 0 ? change / size : null;
}

export const drift = component({
  kind: 'analysis',
  name: 'drift',
  description:
    'The largest change of a series of numbers or vectors, relative to its first value, which is NAME_from',
  options: z.object({
    of,
    omit: z
      .number()
      .nonnegative()
      .default(0)
      .describe('the time before the end that does not count'),
  }),
  create: ({ of, omit }, { label }) => ({
    attach: (evolution) => ({
      measure: () => (seriesOf(evolution, of), {}),
      finish() {
        const { times, values } = seriesOf(evolution, of);
        const rows = values
          .filter((_, at) => at === 0 || times[at] <= evolution.time - omit)
          .map((value) => [value].flat() as number[]);
        const change = attemptFit(evolution.setup.events, label, () => driftOf(of, rows));
        return { [label]: change ?? null, [`${label}_from`]: values[0] };
      },
    }),
  }),
});
