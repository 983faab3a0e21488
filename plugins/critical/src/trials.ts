/** Runs the trials of a search, and keeps a log from which an interrupted search goes on. */
import { createHash } from 'node:crypto';
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  InputError,
  isRunError,
  RunError,
  runVariant,
  type Figure,
  type Results,
  type Setup,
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

  constructor(private readonly setup: Setup) {
    const named = (_: string, value: unknown): unknown =>
      typeof value === 'function' ? value.name : value;
    const essentials = JSON.stringify(
      { ...setup.problem, task: undefined, output: undefined },
      named,
    );
    this.problem = createHash('sha256').update(essentials).digest('hex').slice(0, 16);
    this.path = setup.directory && join(setup.directory, LOG.name);
    if (!this.path || !existsSync(this.path)) return;
    for (const line of readFileSync(this.path, 'utf8').split('\n')) {
      const trial = parseLine(line, this.problem);
      if (trial) this.known.set(JSON.stringify(trial.settings), trial);
    }
  }

  async run(settings: Settings): Promise<Trial> {
    const key = JSON.stringify(settings);
    this.count++;
    const trial = this.known.get(key) ?? (await this.compute(settings));
    // Starting with a newline sets a line apart from one that was cut short.
    if (this.path && !this.known.has(key))
      appendFileSync(
        this.path,
        `\n${JSON.stringify({ format_version: LOG.version, problem: this.problem, ...trial })}`,
      );
    this.known.set(key, trial);
    return trial;
  }

  /** A trial without a clear outcome ends the search: it is never counted as either. */
  async decide(settings: Settings): Promise<Trial> {
    const trial = await this.run(settings);
    if (trial.outcome === 'collapse' || trial.outcome === 'dispersal') return trial;
    const what =
      trial.outcome === 'crashed'
        ? `crashed: ${trial.reason}`
        : 'ended undecided; run it for longer';
    throw new RunError(`the trial with ${describe(settings)} ${what}`);
  }

  private async compute(settings: Settings): Promise<Trial> {
    const figures: Figure[] = [];
    try {
      if (this.setup.host.signal?.aborted) throw new Interruption();
      const { status, results } = await runVariant(this.setup, { settings }, ({ events }) =>
        events.on('figure', (figure) => figures.push(figure)),
      );
      if (status !== 'completed') throw new Interruption();
      if (!('outcome' in results))
        throw new InputError(
          'a search needs an analysis that reports "outcome", such as "collapse"',
          [['task']],
        );
      return { settings, outcome: String(results.outcome ?? 'undecided'), results, figures };
    } catch (error) {
      if (!isRunError(error)) throw error;
      return { settings, outcome: 'crashed', reason: error.message, results: {}, figures };
    }
  }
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
