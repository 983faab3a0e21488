import {
  component,
  innerTask,
  InputError,
  RunError,
  VariantRunner,
  z,
  type Value,
} from '@lapse/core';
import { byName, planRuns, runAll } from './series-of-runs.js';

const MOST_RUNS = 10_000;

const options = z.object({
  key: z.string().describe('the setting to vary, such as params.amplitude'),
  values: z.array(z.unknown()).min(1).max(MOST_RUNS).optional().describe('its values, of any type'),
  from: z.number().optional().describe('in place of values: the first one'),
  to: z.number().optional().describe('the last one'),
  count: z.int().min(2).max(MOST_RUNS).optional().describe('how many there are'),
  scale: z
    .enum(['linear', 'log'])
    .optional()
    .describe('whether they have equal differences, the default, or equal ratios'),
  keep_going: z
    .boolean()
    .default(false)
    .describe('whether a run that breaks down gives null results, instead of ending the sweep'),
  task: innerTask,
});

function valuesOf({ values, from, to, count, scale }: z.output<typeof options>): unknown[] {
  if (values) {
    if ((from ?? to ?? count ?? scale) === undefined) return values;
    throw new InputError('give either values or a range, not both', [['values']]);
  }
  if (from === undefined || to === undefined || count === undefined) {
    throw new InputError('give values, or all of from, to and count');
  }
  if (scale === 'log' && !(from * to > 0)) {
    throw new InputError('a logarithmic range cannot reach zero', [['from'], ['to']]);
  }
  return Array.from({ length: count }, (_, at) => {
    const part = at / (count - 1);
    const value = scale === 'log' ? from * (to / from) ** part : from * (1 - part) + to * part;
    // So that 0.1 to 0.5 passes through 0.3, and 10 to 1000 through a whole 100.
    return Number(value.toPrecision(15));
  });
}

const asNumbers = (values: readonly Value[]): number[] =>
  values.map((value) => (typeof value === 'number' ? value : NaN));

export const sweep = component({
  kind: 'task',
  name: 'sweep',
  description: 'Runs the problem for each value of one setting; each result becomes a list',
  options,
  create(chosen, { setup }) {
    const { key, task, keep_going: keepGoing } = chosen;
    const values = valuesOf(chosen);
    const variants = values.map((value) => ({ settings: { [key]: value }, task }));
    const runner = new VariantRunner(setup);
    return {
      distributed: true,
      check: () => planRuns(runner, variants),
      async run() {
        const { results, ...outcome } = await runAll(setup, runner, variants, keepGoing);
        if (outcome.status === 'completed' && results.every((each) => !each)) {
          throw new RunError('every run of the sweep failed');
        }
        const done = values.slice(0, results.length) as Value[];
        for (const [name, found] of byName(results)) {
          const [x, y] = [done, found].map(asNumbers);
          if (x.every(Number.isNaN) || y.every(Number.isNaN)) continue;
          setup.events.emit('figure', {
            title: `${name} against ${key}`,
            x: { label: key, log: chosen.scale === 'log' },
            y: { label: name },
            curves: [{ x, y, style: 'points' }],
          });
        }
        return { ...outcome, results: { [key]: done, ...Object.fromEntries(byName(results)) } };
      },
    };
  },
});
