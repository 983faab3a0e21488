/** Runs a list of variants in turn, as one task. */
import {
  checkVariant,
  isInputError,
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

type Attempt = Outcome | { readonly status: 'failed'; readonly reason: string };

async function attempt(
  setup: Setup,
  variant: Variant,
  report: (fraction: number) => void,
): Promise<Attempt> {
  const { signal } = setup.host;
  if (signal?.aborted) return { status: 'stopped', reason: String(signal.reason), results: {} };
  report(0);
  try {
    return await runVariant(setup, variant, (run) => run.events.on('progress', report));
  } catch (error) {
    // Other processes must hear of bad input too, or they would wait for this one for ever.
    if (!isRunError(error) && !(setup.host.team && isInputError(error))) throw error;
    return { status: 'failed', reason: `with ${titleOf(variant)}, ${error.message}` };
  }
}

/** A run that fails ends the task, unless `keepGoing`. In each round, every process takes one run. */
export async function runAll(
  setup: Setup,
  variants: readonly Variant[],
  keepGoing = false,
): Promise<Runs> {
  const { events, host } = setup;
  const { rank = 0, size = 1 } = host.team ?? {};
  const results: (Results | undefined)[] = [];
  let performance: Outcome['performance'];
  for (let first = 0; first < variants.length; first += size) {
    const round = variants.slice(first, first + size);
    const report = (fraction: number): boolean =>
      events.emit(
        'progress',
        (first + fraction * round.length) / variants.length,
        titleOf(round[rank]),
      );
    const own = round[rank] && (await attempt(setup, round[rank], report));
    for (const outcome of (host.team?.gather(own) ?? [own]).slice(0, round.length)) {
      if (outcome.status === 'failed') {
        if (!keepGoing) throw new RunError(outcome.reason);
        events.emit('notice', `A run failed: ${outcome.reason}`);
        results.push(undefined);
        continue;
      }
      performance = outcome.performance ?? performance;
      if (outcome.status === 'stopped') return { ...outcome, results, performance };
      results.push(outcome.results);
    }
  }
  return { status: 'completed', results, performance };
}

/** Each result, with its value in each run. */
export function byName(results: Runs['results']): [name: string, values: Value[]][] {
  const names = new Set(results.flatMap((each) => Object.keys(each ?? {})));
  return [...names].map((name) => [name, results.map((each) => each?.[name] ?? null)]);
}
