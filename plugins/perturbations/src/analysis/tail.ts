import { component, z, type Figure } from '@lapse/core';
import { lineProbes } from '@lapse/spectral';
import { partial, TIME_AXIS } from '@lapse/tensor';
import { history } from './history.js';
import { observerOptions, sampling, watch } from './observer.js';

/** The index must hold still from this share of the final time on. */
const SETTLED_FROM = 0.85;
/** A signal this close to the round-off of its own peak is not believed, however steady. */
const NOISE = 10;
/** Round-off may be amplified this much. */
const AMPLIFICATION = 1e5;

interface Tail {
  readonly times: number[];
  readonly sizes: number[];
  readonly indices: number[];
}

/** Why the last index is no result, with the remedy. */
function objectionTo(
  { times, sizes, indices }: Tail,
  tolerance: number,
  epsilon: number,
): string | undefined {
  const last = times.length - 1;
  const late = indices.filter((_, at) => times[at] >= SETTLED_FROM * times[last]);
  if (late.length < 3) return 'has too few samples; evolve longer, or lower "every"';
  const isSteady = late.every(
    (index) => Math.abs(index - indices[last]) <= tolerance && index < -0.5,
  );
  const overRoundOff = sizes[last] / (epsilon * sizes.reduce((a, b) => Math.max(a, b)));
  if (isSteady && overRoundOff > NOISE) return undefined;
  if (!(overRoundOff <= AMPLIFICATION))
    return 'follows no steady power law; evolve longer if it still rings, and otherwise raise grid.points';
  const remedy =
    epsilon > 1e-20 ? 'on a spectral grid, set grid.precision = "double-double"' : 'end earlier';
  if (overRoundOff <= NOISE) return `is lost in round-off; ${remedy}`;
  return `may be lost in round-off; ${remedy}, or evolve longer if it still rings`;
}

const figuresOf = (label: string, { times, sizes, indices }: Tail): Figure[] => [
  {
    title: `${label}: decay`,
    x: { label: 't', log: true },
    y: { label: '|u|', log: true },
    curves: [{ x: times, y: sizes }],
  },
  {
    title: `${label}: local power index`,
    x: { label: 't' },
    y: { label: 't Re(∂t u / u)' },
    curves: [{ x: times, y: indices.map((index) => (index < 0 && index > -20 ? index : NaN)) }],
  },
];

export const tail = component({
  kind: 'analysis',
  name: 'tail',
  description: 'The local power index t Re(∂t u / u) at the end, or null if u follows no power law',
  options: observerOptions.extend({
    every: sampling,
    tolerance: z
      .number()
      .positive()
      .default(0.2)
      .describe('how far the index may move in the last 15% of the time'),
    scale: z.number().default(1).describe('multiplies the result; −1 gives the rate of a decay'),
  }),
  create: (options, context) => ({
    every: options.every,
    attach(evolution) {
      const { setup, label } = context;
      const { read } = watch(options, context, (u) => [
        u,
        setup.system.eliminateTime(partial(u, TIME_AXIS)),
      ]);
      return history(evolution, read, (all) => {
        const rows = all.filter(([time]) => time > 0);
        const found = {
          times: rows.map(([time]) => time),
          sizes: rows.map(([, re, im]) => Math.hypot(re, im)),
          indices: rows.map(
            ([time, re, im, p, q]) => (time * (re * p + im * q)) / (re * re + im * im),
          ),
        };
        for (const figure of figuresOf(label, found)) setup.events.emit('figure', figure);
        const objection = objectionTo(found, options.tolerance, lineProbes(setup).epsilon);
        if (objection) setup.events.emit('notice', `No ${label}: the signal ${objection}.`);
        return { [label]: objection ? null : options.scale * found.indices[rows.length - 1] };
      });
    },
  }),
});
