import { blaming, component, z, type Figure, type Observer, type Results } from '@lapse/core';
import { CentralHistory, centralOptions } from './central-history.js';
import { sphericalQuantity } from './spherical.js';
import type { Sample } from './vertex.js';

/** Six extrema span two whole periods of their spacings. */
const WINDOW = 6;
/** Estimates of the period that differ by more than this fraction are not echoes. */
const LARGEST_SPREAD = 0.1;

interface Echoing {
  readonly first: number;
  readonly count: number;
  readonly period: number;
  readonly spread: number;
  readonly accumulation: number;
  readonly amplitude: number;
}

/** Extrema come twice in a period and form a geometric sequence, so no accumulation time is needed. */
function echoingFrom(extrema: readonly Sample[], first: number, count: number): Echoing {
  const window = extrema.slice(first, first + count);
  const gaps = window.slice(1).map(([time], at) => time - window[at][0]);
  // Four extrema give one whole period, so the spread is then that of its halves.
  const lag = count > 4 ? 2 : 1;
  const periods = gaps.slice(lag).map((gap, at) => (2 / lag) * Math.log(gaps[at] / gap));
  const period = (2 * Math.log(gaps[0] / gaps[count - 2])) / (count - 2);
  const [[earlier, one], [, other], [later]] = window.slice(lag);
  return {
    first,
    count,
    period,
    spread: Math.max(...periods) - Math.min(...periods),
    accumulation: later + (later - earlier) / Math.expm1(period),
    amplitude: Math.abs(one - other) / 2,
  };
}

function steadiestEchoing(extrema: readonly Sample[], count = WINDOW): Echoing | undefined {
  return extrema
    .slice(count - 1)
    .map((_, first) => echoingFrom(extrema, first, count))
    .filter(({ period, spread }) => spread < LARGEST_SPREAD * period)
    .toSorted((a, b) => a.spread - b.spread)[0];
}

type Profile = [time: number, radii: number[], values: number[]];

function overlay(
  { first, count, accumulation }: Echoing,
  profiles: readonly Profile[],
  label: string,
): Figure {
  const curves = [0, 2, 4]
    .filter((echo) => echo < count)
    .map((echo) => {
      const [time, radii, values] = profiles[first + echo];
      const x = radii
        .map((radius) => radius / (accumulation - time))
        .filter((radius) => radius < 2);
      return {
        label: `T = ${(-Math.log(accumulation - time)).toFixed(2)}`,
        x,
        y: values.slice(0, x.length),
      };
    });
  return {
    title: 'Echoes',
    caption: 'Profiles one period apart, with T = −ln(τ* − τ) for the proper time τ at the centre.',
    x: { label: 'R exp(T)' },
    y: { label },
    curves,
  };
}

export const echoes = component({
  kind: 'analysis',
  name: 'echoes',
  description:
    'The period, accumulation time and amplitude of self-similar echoes; null if there are too few',
  options: z.object({
    ...centralOptions,
    extrema: z
      .int()
      .min(4)
      .max(20)
      .optional()
      .describe('how many in a row the period is taken from; by default 6'),
    profile: z.string().optional().describe('a quantity whose echoes the report overlays'),
  }),
  create: (options, { label, setup }) => ({
    every: 0,
    attach(evolution): Observer {
      const { system, domain } = evolution;
      const history = new CentralHistory(evolution, label, options);
      const { profile } = options;
      const shown =
        profile && blaming(['analysis', label, 'profile'], () => system.scalar(profile));
      const sample = shown && domain.sampler([sphericalQuantity(system, 'arealRadius'), shown]);
      let profiles: Profile[] = [];
      return {
        measure() {
          if (!history.update() || !sample) return {};
          const [radii, values] = sample(evolution.time).reduce((a, b) =>
            b.level > a.level ? b : a,
          ).values;
          profiles.push([history.recent[2][0], [...radii], [...values]]);
          return {};
        },
        finish(): Results {
          const found = steadiestEchoing(history.extrema, options.extrema);
          if (found && profile) setup.events.emit('figure', overlay(found, profiles, profile));
          return {
            echo_period: found?.period ?? null,
            echo_period_spread: found?.spread ?? null,
            echo_amplitude: found?.amplitude ?? null,
            accumulation_time: found?.accumulation ?? null,
          };
        },
        save: () => [history.save(), profiles],
        restore(state) {
          const [saved, kept] = state as [never, Profile[]];
          history.restore(saved);
          profiles = kept;
        },
      };
    },
  }),
});
