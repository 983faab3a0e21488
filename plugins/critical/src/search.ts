import {
  component,
  InputError,
  VariantRunner,
  z,
  type Outcome,
  type Results,
  type Setup,
} from '@lapse/core';
import { didYouMean } from '@lapse/tensor';
import { Bisection } from './bisection.js';
import { measureScaling, scalingOptions } from './scaling.js';
import { Interruption, Trials } from './trials.js';

const options = z.object({
  param: z.string().describe('the param whose threshold is sought'),
  bracket: z
    .tuple([z.number(), z.number()])
    .describe('two values with different outcomes, the weaker first'),
  widen: z
    .int()
    .min(0)
    .max(60)
    .default(0)
    .describe('how often an end may be halved or doubled to find such values'),
  tolerance: z
    .number()
    .min(1e-15)
    .lt(1)
    .default(1e-6)
    .describe('the relative width of the final bracket'),
  tune: z
    .object({
      param: z.string().describe('the other param'),
      to: z.string().describe('the result'),
      until: z.number().positive().default(1e-11).describe('the width at which tuning ends'),
    })
    .optional()
    .describe(
      'as the bracket shrinks, sets another param to a result of the closest collapsing trial',
    ),
  scaling: z
    .record(z.string(), scalingOptions)
    .default({})
    .describe('scaling laws to fit; each NAME gives NAME_exponent, or NAME_slope'),
});

type Options = z.output<typeof options>;

function check(
  setup: Setup,
  { param, bracket, tolerance, tune, scaling }: Options,
): readonly string[] {
  const { params = {} } = setup.problem;
  for (const [name, ...path] of [
    [param, 'param'],
    ...(tune ? [[tune.param, 'tune', 'param']] : []),
  ]) {
    if (typeof params[name] === 'number') continue;
    throw new InputError(
      `there is no numerical param "${name}"${didYouMean(name, Object.keys(params))}`,
      [path],
    );
  }
  for (const [name, { from }] of Object.entries(scaling)) {
    if (Math.exp(from) > 10 * tolerance) continue;
    throw new InputError('the threshold must be known ten times closer than the closest trial', [
      ['scaling', name, 'from'],
      ['tolerance'],
    ]);
  }
  return [`a search for the threshold of ${param}, from ${bracket.join(' to ')}`];
}

async function carryOut(setup: Setup, runner: VariantRunner, chosen: Options): Promise<Results> {
  const { param, tolerance, scaling } = chosen;
  const trials = new Trials(setup, runner);
  const halvings = -Math.log2(tolerance);
  const total = Object.values(scaling).reduce((sum, { count }) => sum + count, halvings);
  const report = (done: number, detail: string): void =>
    void setup.events.emit('progress', done / total, `trial ${trials.count}, ${detail}`);

  const bisection = new Bisection(trials, chosen, (width) =>
    report(Math.min(halvings, -Math.log2(width)), `bracket ${width.toExponential(0)}`),
  );
  await bisection.run();
  const { trial } = bisection.dispersing;
  for (const figure of trial.figures) setup.events.emit('figure', figure);
  const closest = Object.entries(trial.results).filter(
    ([name]) => !['outcome', 'mass', 'compactness'].includes(name),
  );
  const results: Results = {
    threshold: bisection.middle,
    bracket_width: bisection.width,
    ...Object.fromEntries(closest),
  };

  let done = halvings;
  for (const [name, study] of Object.entries(scaling)) {
    const measured = await measureScaling(
      { name, param, options: study },
      bisection,
      trials,
      (part) => report(done + part, `scaling of ${study.of}`),
    );
    done += study.count;
    Object.assign(results, measured.results);
    setup.events.emit('figure', measured.figure);
  }
  return { ...results, trials: trials.count };
}

export const search = component({
  kind: 'task',
  name: 'search',
  description:
    'Bisects a param between collapse and dispersal, and fits scaling laws; also gives the results of the closest dispersing trial',
  options,
  create(chosen, { setup }) {
    const heading = check(setup, chosen);
    const runner = new VariantRunner(setup);
    return {
      distributed: true,
      check: () => [
        ...heading,
        ...runner.check({ settings: { [`params.${chosen.param}`]: chosen.bracket[0] } }),
      ],
      async run(): Promise<Outcome> {
        try {
          return { status: 'completed', results: await carryOut(setup, runner, chosen) };
        } catch (error) {
          if (!(error instanceof Interruption)) throw error;
          return { status: 'stopped', reason: error.message, results: {} };
        }
      },
    };
  },
});
