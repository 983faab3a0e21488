/** Runs variants side by side: on the host's workers, or on the processes of a team. */
import { isInputError, isRunError } from '../errors.js';
import type { Figure } from '../figure.js';
import type { Outcome } from '../results.js';
import type { Setup } from './setup.js';
import { inspectVariant, runVariant, type Variant } from './variants.js';

/** From this many points on, threads share one run better than they would several. */
const LARGE_GRID = 20_000;

/** How a variant ended. It is plain data, so that it can travel between processes. */
export type Attempt = (Outcome | { readonly status: 'failed'; readonly reason: string }) & {
  readonly figures: readonly Figure[];
};

/** Places other than this thread in which a host can run variants. */
export interface Workers {
  /** No more than this many variants are asked for at a time. */
  readonly count: number;
  /** Does what `attemptVariant` does. `progress` hears how far it has come, from 0 to 1. */
  attempt(variant: Variant, progress: (fraction: number) => void): Promise<Attempt>;
}

/** Runs a variant here. A breakdown is one way to end, but bad input is thrown. */
export async function attemptVariant(
  setup: Setup,
  variant: Variant,
  progress: (fraction: number) => void,
): Promise<Attempt> {
  const { signal, team } = setup.host;
  const figures: Figure[] = [];
  if (signal?.aborted)
    return { status: 'stopped', reason: String(signal.reason), results: {}, figures };
  progress(0);
  try {
    const outcome = await runVariant(setup, variant, ({ events }) =>
      events.on('progress', progress).on('figure', (figure) => figures.push(figure)),
    );
    return { ...outcome, figures };
  } catch (error) {
    // Other processes must hear of bad input too, or they would wait for this one for ever.
    if (!isRunError(error) && !(team && isInputError(error))) throw error;
    return { status: 'failed', reason: error.message, figures };
  }
}

export interface RunnerOptions {
  /** Whether variants are still started after one has failed. */
  readonly keepGoing?: boolean;
  /** `done` counts the variants, and parts of them; `at` is the one that has made progress. */
  progress?(done: number, at: number): void;
  /** Called as soon as a variant has ended, so in no fixed order. */
  ended?(attempt: Attempt, at: number): void;
}

export class VariantRunner {
  private readonly alone: boolean;
  private largest = 0;

  /** `alone` keeps to one variant at a time in each process. */
  constructor(
    private readonly setup: Setup,
    { alone = false } = {},
  ) {
    this.alone = alone;
  }

  /** Refuses a variant that cannot work, and notes its size; returns what it would do. */
  check(variant: Variant): readonly string[] {
    const { plan, points } = inspectVariant(this.setup, variant);
    if (!this.alone) this.largest = Math.max(this.largest, points());
    return plan;
  }

  /** How many variants run at a time. */
  get width(): number {
    const { team, workers } = this.setup.host;
    if (team) return team.size;
    return workers && !this.alone && this.largest < LARGE_GRID ? workers.count : 1;
  }

  /**
   * The attempts in order, up to the first that was stopped or that ends the series by failing.
   * They do not depend on `width`. All processes of a team call this alike, and get the same.
   */
  async run(variants: readonly Variant[], options: RunnerOptions = {}): Promise<Attempt[]> {
    const { setup, width } = this;
    const { team, workers } = setup.host;
    const attempts: Attempt[] = [];
    const fractions = variants.map(() => 0);
    let [done, count] = [0, variants.length];
    const advance = (at: number, fraction: number): void => {
      done += fraction - fractions[at];
      fractions[at] = fraction;
      options.progress?.(done, at);
    };
    const attempt = (at: number): Promise<Attempt> => {
      const progress = (fraction: number): void => advance(at, fraction);
      return workers && !team && width > 1
        ? workers.attempt(variants[at], progress)
        : attemptVariant(setup, variants[at], progress);
    };
    const keep = (ended: Attempt, at: number): void => {
      attempts[at] = ended;
      advance(at, 1);
      options.ended?.(ended, at);
      const goesOn = ended.status === 'failed' ? options.keepGoing : ended.status === 'completed';
      if (!goesOn) count = Math.min(count, at + 1);
    };

    if (team) {
      for (let first = 0; first < count; first += width) {
        const own = first + team.rank < count ? await attempt(first + team.rank) : undefined;
        team.gather(own).forEach((ended, rank) => ended && keep(ended, first + rank));
      }
    } else {
      let next = 0;
      const lane = async (): Promise<void> => {
        for (let at = next++; at < count; at = next++) keep(await attempt(at), at);
      };
      await Promise.all(Array.from({ length: Math.min(width, count) }, lane));
    }
    return attempts.slice(0, count);
  }
}
