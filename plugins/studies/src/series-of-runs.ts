/** Runs a list of variants in turn, as one task. */
import {
  checkVariant,
  isRunError,
  RunError,
  runVariant,
  type Outcome,
  type Results,
  type Setup,
  type Value,
  type Variant,
} from '@lapse/core';

export const titleOf = ({ settings }: Variant): string =>
  Object.entries(settings)
    .map(([key, value]) => `${key} = ${JSON.stringify(value)}`)
    .join(', ');

/** Checks every variant, so that the last cannot be refused after the others have run. */
export function planRuns(setup: Setup, variants: readonly Variant[]): string[] {
  const plans = variants.map((variant) => checkVariant(setup, variant));
  const common = plans[0].filter((line) => plans.every((plan) => plan.includes(line)));
  const own = variants.map((variant, at) =>
    [titleOf(variant), ...plans[at].filter((line) => !common.includes(line))].join(': '),
  );
  return [...common, ...own];
}

export interface Runs extends Omit<Outcome, 'results'> {
  /** Those of each run that ended; `undefined` for one that failed. */
  readonly results: readonly (Results | undefined)[];
}

/** A run that fails ends the task, unless `keepGoing`. */
export async function runAll(
  setup: Setup,
  variants: readonly Variant[],
  keepGoing = false,
): Promise<Runs> {
  const { events, host } = setup;
  const results: (Results | undefined)[] = [];
  let performance: Outcome['performance'];
  for (const [at, variant] of variants.entries()) {
    if (host.signal?.aborted) {
      return { status: 'stopped', reason: String(host.signal.reason), results, performance };
    }
    const report = (fraction: number): boolean =>
      events.emit('progress', (at + fraction) / variants.length, titleOf(variant));
    report(0);
    try {
      const outcome = await runVariant(setup, variant, (run) => run.events.on('progress', report));
      if (outcome.status !== 'completed') return { ...outcome, results };
      results.push(outcome.results);
      performance = outcome.performance;
    } catch (error) {
      if (!isRunError(error)) throw error;
      const message = `with ${titleOf(variant)}, ${error.message}`;
      if (!keepGoing) throw new RunError(message);
      events.emit('notice', `A run failed: ${message}`);
      results.push(undefined);
    }
  }
  return { status: 'completed', results, performance };
}

/** Each result, with its value in each run. */
export function byName(results: Runs['results']): [name: string, values: Value[]][] {
  const names = new Set(results.flatMap((each) => Object.keys(each ?? {})));
  return [...names].map((name) => [name, results.map((each) => each?.[name] ?? null)]);
}
