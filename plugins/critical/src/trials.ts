/** Runs the trials of a search, and keeps a log from which an interrupted search goes on. */
import { createHash } from 'node:crypto';
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  InputError,
  RunError,
  type Attempt,
  type Figure,
  type Results,
  type RunnerOptions,
  type Setup,
  type VariantRunner,
} from '@lapse/core';

const LOG = { name: 'trials.jsonl', version: 1 };

export type Settings = Readonly<Record<string, unknown>>;

export interface Trial {
  readonly settings: Settings;
  /** `collapse`, `dispersal`, `undecided` or `crashed`. */
  readonly outcome: string;
  readonly reason?: string;
  readonly results: Results;
  readonly figures: readonly Figure[];
}

/** Thrown through the search when it is interrupted from outside. */
export class Interruption extends Error {}

export class Trials {
  count = 0;
  private readonly known = new Map<string, Trial>();
  private readonly path?: string;
  /** Identifies the problem, so that trials from before a change to it are not used. */
  private readonly problem: string;

  constructor(
    setup: Setup,
    private readonly runner: VariantRunner,
  ) {
    const named = (_: string, value: unknown): unknown =>
      typeof value === 'function' ? value.name : value;
    const essentials = JSON.stringify(
      { ...setup.problem, task: undefined, output: undefined },
      named,
    );
    this.problem = createHash('sha256').update(essentials).digest('hex').slice(0, 16);
    this.path = setup.directory && join(setup.directory, LOG.name);
    const own = this.path && existsSync(this.path) ? readFileSync(this.path, 'utf8') : '';
    // Only the first process of a team has the files.
    const [log] = setup.host.team?.gather(own) ?? [own];
    for (const line of log.split('\n')) {
      const trial = parseLine(line, this.problem);
      if (trial) this.known.set(JSON.stringify(trial.settings), trial);
    }
  }

  /** How many trials run at a time. */
  get width(): number {
    return this.runner.width;
  }

  has(settings: Settings): boolean {
    return this.known.has(JSON.stringify(settings));
  }

  /** Runs trials side by side, so that `decide` finds them done. Only those that it asks for count. */
  async foresee(all: readonly Settings[], options: RunnerOptions = {}): Promise<void> {
    const wanted = all.filter((settings) => !this.has(settings));
    const attempts = await this.runner.run(
      wanted.map((settings) => ({ settings })),
      { ...options, ended: (attempt, at) => this.record(wanted[at], attempt) },
    );
    const stopped = attempts.find(({ status }) => status === 'stopped');
    if (stopped) throw new Interruption(stopped.reason);
  }

  /** A trial without a clear outcome ends the search: it is never counted as either. */
  async decide(settings: Settings): Promise<Trial> {
    await this.foresee([settings]);
    this.count++;
    const trial = this.known.get(JSON.stringify(settings)) as Trial;
    if (trial.outcome === 'collapse' || trial.outcome === 'dispersal') return trial;
    const what =
      trial.outcome === 'crashed'
        ? `crashed: ${trial.reason}`
        : 'ended undecided; run it for longer';
    throw new RunError(`the trial with ${describe(settings)} ${what}`);
  }

  private record(settings: Settings, attempt: Attempt): void {
    if (attempt.status === 'stopped') return;
    const trial = trialOf(settings, attempt);
    this.known.set(JSON.stringify(settings), trial);
    const line = JSON.stringify({ format_version: LOG.version, problem: this.problem, ...trial });
    // Starting with a newline sets a line apart from one that was cut short.
    if (this.path) appendFileSync(this.path, `\n${line}`);
  }
}

function trialOf(settings: Settings, attempt: Attempt): Trial {
  const { figures } = attempt;
  if (attempt.status === 'failed')
    return { settings, outcome: 'crashed', reason: attempt.reason, results: {}, figures };
  const { results } = attempt;
  if (!('outcome' in results))
    throw new InputError('a search needs an analysis that reports "outcome", such as "collapse"', [
      ['task'],
    ]);
  return { settings, outcome: String(results.outcome ?? 'undecided'), results, figures };
}

export const describe = (settings: Settings): string =>
  Object.entries(settings)
    .map(([key, value]) => `${key} = ${JSON.stringify(value)}`)
    .join(', ');

function parseLine(line: string, expected: string): Trial | undefined {
  try {
    const {
      format_version: version,
      problem,
      ...trial
    } = JSON.parse(line) as Trial & {
      format_version: number;
      problem: string;
    };
    return version === LOG.version && problem === expected ? trial : undefined;
  } catch {
    return undefined;
  }
}
