import { component, innerTask, VariantRunner, z, type Results, type Value } from '@lapse/core';
import { resolutionsOf } from './resolutions.js';
import { extrapolate, type Limit } from './richardson.js';
import { byName, planRuns, runAll } from './series-of-runs.js';

/** One part of the limit of a result, entry by entry if it is a list. */
function partOf(values: readonly Value[], part: (numbers: number[]) => number | null): Value {
  const finest = values.at(-1);
  if (values.every((value) => typeof value === 'number')) return part(values as number[]);
  if (!Array.isArray(finest)) return null;
  return finest.map((_, at) =>
    partOf(
      values.map((value) => (Array.isArray(value) ? value[at] : null)),
      part,
    ),
  );
}

export const converge = component({
  kind: 'task',
  name: 'converge',
  description:
    'Runs the problem at three resolutions, and gives each result its order, limit and uncertainty',
  options: z.object({
    key: z
      .string()
      .optional()
      .describe(
        'the setting for the resolution; by default points or spacing, in [params] or else in [grid]',
      ),
    ratio: z
      .number()
      .gt(1)
      .optional()
      .describe('of neighbouring resolutions; by default 1.5 for points and 2 for a spacing'),
    values: z
      .tuple([z.number().positive(), z.number().positive(), z.number().positive()])
      .optional()
      .describe('three values for the key; by default its own and two coarser ones'),
    task: innerTask,
  }),
  create({ task, ...coarsening }, { setup }) {
    const resolutions = resolutionsOf(setup.problem, coarsening);
    const variants = resolutions.map(({ settings }) => ({ settings, task }));
    const spacings = resolutions.map(({ spacing }) => spacing);
    const schemeOrder = setup.problem.grid?.options.order as number | undefined;
    const limitOf = (values: readonly Value[], part: keyof Limit): Value =>
      partOf(values, (numbers) => extrapolate(spacings, numbers, schemeOrder)[part]);
    const show = (name: string, values: number[]): void => {
      const limit = extrapolate(spacings, values, schemeOrder);
      if (limit.value === null) {
        setup.events.emit('notice', `${name} does not converge at these resolutions.`);
      }
      if (limit.order === null) return;
      setup.events.emit('figure', {
        title: `Convergence of ${name}`,
        caption: `The order is ${limit.order.toFixed(2)}.`,
        x: { label: 'relative spacing', log: true },
        y: { label: 'distance from the limit', log: true },
        curves: [{ x: spacings, y: values.map((value) => value - Number(limit.value)) }],
      });
    };
    // The finest run costs more than the others together, so it is best to give it all threads.
    const runner = new VariantRunner(setup, { alone: true });
    return {
      distributed: true,
      check: () => planRuns(runner, variants),
      async run() {
        const runs = await runAll(setup, runner, variants);
        const results: Results = { resolutions: resolutions.map(({ value }) => value) };
        for (const [name, values] of byName(runs.results)) {
          if (runs.status === 'completed') {
            const isFixed = new Set(values.map((value) => JSON.stringify(value))).size === 1;
            results[name] = isFixed ? values[0] : limitOf(values, 'value');
            results[`${name}_uncertainty`] = limitOf(values, 'uncertainty');
            results[`${name}_order`] = limitOf(values, 'order');
            if (values.every((value) => typeof value === 'number')) show(name, values);
          }
          results[`${name}_values`] = values;
        }
        return { ...runs, results };
      },
    };
  },
});
