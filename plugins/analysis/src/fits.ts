/** Fits to the time series that other analyses record. */
import {
  attemptFit,
  component,
  InputError,
  RunError,
  z,
  type Evolution,
  type Observer,
  type Results,
} from '@lapse/core';
import { fitPowerLaw, fitSinusoids, type Signal } from '@lapse/numerics';
import { didYouMean } from '@lapse/tensor';

const windowOptions = {
  of: z.string().describe('the name of a result that another analysis measures with `every`'),
  from: z.number().optional().describe('the first time that is fitted; by default the start'),
  to: z.number().optional().describe('the last time that is fitted; by default the end'),
  unless: z
    .array(z.string())
    .default([])
    .describe('earlier results that rule the fit out; it is null unless all are null or false'),
};

type Window = z.output<z.ZodObject<typeof windowOptions>>;

export function requireMeasured(evolution: Evolution, of: string): void {
  evolution.setup.events.once('start', () => {
    if (evolution.series.has(of)) return;
    const hint = didYouMean(of, [...evolution.series.keys()]);
    throw new InputError(`no analysis measures "${of}", so it cannot be fitted${hint}`);
  });
}

/** Fits when the run ends. If it ends before the window opens, or the fit fails, each of `names` is null. */
function fitting(
  evolution: Evolution,
  { of, from = -Infinity, to = Infinity, unless }: Window,
  names: readonly string[],
  fit: (signal: Signal) => Results[string][],
): Observer {
  if (from >= to) throw new InputError('the fit must begin before it ends', [['from'], ['to']]);
  requireMeasured(evolution, of);
  const finish = (earlier: Results): Results => {
    const unknown = unless.find((name) => !Object.hasOwn(earlier, name));
    if (unknown)
      evolution.setup.events.emit(
        'notice',
        `"${unknown}" is no earlier result, so it rules out no fit`,
      );
    const obstacle = unless.find((name) => (earlier[name] ?? false) !== false);
    const none = Object.fromEntries(names.map((name) => [name, null]));
    if (obstacle) {
      const state = JSON.stringify(earlier[obstacle]);
      evolution.setup.events.emit('notice', `${names[0]} is null, since "${obstacle}" is ${state}`);
      return none;
    }
    const { times = [], values = [] } = evolution.series.get(of) ?? {};
    const chosen = [...times.keys()].filter(
      (at) => times[at] >= from && times[at] <= to && values[at] !== null,
    );
    if (chosen.length === 0) return none;
    const rows = chosen.map((at) => [values[at]].flat() as number[]);
    const results = attemptFit(evolution.setup.events, names[0], () => {
      if (rows.some((row) => row.length > 2 || typeof row[0] !== 'number'))
        throw new RunError(
          `"${of}" is neither a real nor a complex number, so it cannot be fitted`,
        );
      return fit({
        times: chosen.map((at) => times[at]),
        real: rows.map(([re]) => re),
        imaginary: rows.some(([, im]) => im) ? rows.map(([, im]) => im) : undefined,
      });
    });
    return results ? Object.fromEntries(names.map((name, at) => [name, results[at]])) : none;
  };
  return { finish };
}

export const sinusoids = component({
  kind: 'analysis',
  name: 'sinusoids',
  description:
    'Fits damped sinusoids exp(−iωt) to a series: NAME is one ω; NAME_modes and NAME_amplitudes list all',
  options: z.object({
    ...windowOptions,
    modes: z.int().min(1).max(12).default(1).describe('how many sinusoids, overtones included'),
    background: z
      .int()
      .min(0)
      .max(8)
      .default(0)
      .describe('terms of a polynomial fitted with them: 1 is an offset, 2 also a drift'),
    order: z
      .enum(['strength', 'damping', 'frequency'])
      .default('strength')
      .describe('whether the strongest, the least damped or the lowest mode comes first, as NAME'),
    part: z
      .enum(['complex', 'real', 'imaginary'])
      .default('complex')
      .describe('the part of ω that NAME reports'),
    scale: z.number().default(1).describe('multiplies NAME, to change its unit'),
  }),
  create: (options, { label }) => ({
    attach(evolution) {
      const names = ['', '_modes', '_amplitudes', '_residual'].map((suffix) => label + suffix);
      return fitting(evolution, options, names, (signal) => {
        const { modes, residual } = fitSinusoids(signal, options);
        const rank = ([re, im]: number[]): number =>
          ({ strength: 0, damping: -im, frequency: Math.abs(re) })[options.order];
        modes.sort((a, b) => rank(a.frequency) - rank(b.frequency));
        const complex = modes[0].frequency.map((part) => part * options.scale);
        return [
          { complex, real: complex[0], imaginary: complex[1] }[options.part],
          modes.map(({ frequency }) => frequency),
          modes.map(({ amplitude }) => amplitude),
          residual,
        ];
      });
    },
  }),
});

export const powerLaw = component({
  kind: 'analysis',
  name: 'power-law',
  description:
    'Fits A t^p to a series, or to the modulus of a complex one: NAME is p, and NAME_amplitude is A',
  options: z.object({
    ...windowOptions,
    from: z.number().positive().describe('the first time that is fitted'),
    corrections: z
      .int()
      .min(0)
      .max(6)
      .default(0)
      .describe('subleading terms in 1/t that are fitted too'),
    scale: z.number().default(1).describe('multiplies NAME; −1 gives the rate of a decay'),
  }),
  create: (options, { label }) => ({
    attach(evolution) {
      const names = ['', '_amplitude', '_residual'].map((suffix) => label + suffix);
      return fitting(evolution, options, names, ({ times, real, imaginary }) => {
        const sizes = imaginary ? Array.from(real, (re, n) => Math.hypot(re, imaginary[n])) : real;
        const { exponent, amplitude, residual } = fitPowerLaw(times, sizes, options.corrections);
        return [exponent * options.scale, amplitude, residual];
      });
    },
  }),
});
