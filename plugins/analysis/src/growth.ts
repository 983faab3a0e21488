import { attemptFit, component, InputError, RunError, z, type Results } from '@lapse/core';
import { leastSquares, Matrix } from '@lapse/numerics';
import { requireMeasured } from './fits.js';

/** The fit covers the last growth by this factor, where oscillations matter least. */
const RANGE = 5;
const LEAST_SAMPLES = 5;
/** If the nonlinear term changes the time by a larger share, the growth is no exponential. */
const LARGEST_CORRECTION = 0.2;

/** Fits t = τ ln δ + a δ + b, which allows for the first nonlinear term in the growth of δ. */
function foldingTime(times: readonly number[], departures: readonly number[]): number | null {
  const end = departures[departures.length - 1];
  const first = departures.findLastIndex((each) => each < end / RANGE) + 1;
  const rows = departures.slice(first).map((each) => [1, Math.log(each), each]);
  if (rows.length < LEAST_SAMPLES) return null;
  const [plain, time] = [2, 3].map(
    (terms) =>
      leastSquares(Matrix.of(rows.map((row) => row.slice(0, terms))), times.slice(first))[1],
  );
  return Math.abs(time - plain) < LARGEST_CORRECTION * plain ? time : null;
}

export const growth = component({
  kind: 'analysis',
  name: 'growth',
  description:
    'Ends the run when a series has left its first value: NAME is its rate of exponential growth, and NAME_time the inverse; null if it stays',
  options: z.object({
    of: z.string().describe('the name of a result that another analysis measures with `every`'),
    threshold: z
      .number()
      .positive()
      .default(0.2)
      .describe('the departure, as a fraction of the first value, that ends the run'),
  }),
  create: ({ of, threshold }, { setup, label }) => ({
    attach(evolution) {
      const departure = (value: unknown): number => {
        const start = evolution.series.get(of)?.values[0];
        if (typeof start === 'number' && start !== 0) return Math.abs(Number(value) / start - 1);
        throw new InputError(`${label} needs "${of}" to start as a real number other than zero`);
      };
      requireMeasured(evolution, of);
      setup.events.on('measured', (_, __, values) => {
        if (Object.hasOwn(values, of) && departure(values[of]) > threshold)
          evolution.end(`${of} has changed by more than ${threshold} of its first value`);
      });
      const finish = (): Results => {
        const { times = [], values = [] } = evolution.series.get(of) ?? {};
        const departures = values.map(departure);
        const hasLeft = departures.some((each) => each > threshold);
        const fit = (): number => {
          const found = foldingTime(times, departures);
          if (found) return found;
          throw new RunError(
            `"${of}" does not grow exponentially over ${LEAST_SAMPLES} samples; disturb it less, or measure it more often`,
          );
        };
        const time = (hasLeft && attemptFit(setup.events, label, fit)) || null;
        return { [label]: time && 1 / time, [`${label}_time`]: time };
      };
      return { finish };
    },
  }),
});
