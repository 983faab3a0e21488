/** Runs a list of variants as one task. */
import {
  RunError,
  type Outcome,
  type Results,
  type Setup,
  type Value,
  type Variant,
  type VariantRunner,
} from '@lapse/core';

export const titleOf = ({ settings }: Variant): string =>
  Object.entries(settings)
    .map(([key, value]) => `${key} = ${JSON.stringify(value)}`)
    .join(', ');

/** Checks every variant, so that the last cannot be refused after the others have run. */
export function planRuns(runner: VariantRunner, variants: readonly Variant[]): string[] {
  const plans = variants.map((variant) => runner.check(variant));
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
  { events }: Setup,
  runner: VariantRunner,
  variants: readonly Variant[],
  keepGoing = false,
): Promise<Runs> {
  const failure = (reason: string, at: number): string =>
    `with ${titleOf(variants[at])}, ${reason}`;
  const attempts = await runner.run(variants, {
    keepGoing,
    progress: (done, at) => events.emit('progress', done / variants.length, titleOf(variants[at])),
    ended(attempt, at) {
      if (keepGoing && attempt.status === 'failed')
        events.emit('notice', `A run failed: ${failure(attempt.reason, at)}`);
    },
  });
  const results: (Results | undefined)[] = [];
  let performance: Outcome['performance'];
  for (const [at, attempt] of attempts.entries()) {
    if (attempt.status === 'failed') {
      if (!keepGoing) throw new RunError(failure(attempt.reason, at));
      results.push(undefined);
      continue;
    }
    performance = attempt.performance ?? performance;
    if (attempt.status === 'stopped')
      return { status: 'stopped', reason: attempt.reason, results, performance };
    results.push(attempt.results);
  }
  return { status: 'completed', results, performance };
}

/** Each result, with its value in each run. */
export function byName(results: Runs['results']): [name: string, values: Value[]][] {
  const names = new Set(results.flatMap((each) => Object.keys(each ?? {})));
  return [...names].map((name) => [name, results.map((each) => each?.[name] ?? null)]);
}
