/** Narrows a bracket around the threshold, retuning another param as it shrinks. */
import { InputError, RunError } from '@lapse/core';
import type { Settings, Trial, Trials } from './trials.js';

export interface BisectionOptions {
  readonly param: string;
  readonly bracket: readonly [number, number];
  readonly widen: number;
  readonly tolerance: number;
  readonly tune?: { readonly param: string; readonly to: string; readonly until: number };
}

export interface End {
  readonly value: number;
  readonly trial: Trial;
  /** The tuned settings under which it was found. */
  readonly tuning: Settings;
}

/** The bracket narrows by this factor between tunings. */
const EPOCH = 30;
const MOST_REPAIRS = 12;

const widthOf = (a: number, b: number): number =>
  Math.abs(a - b) / Math.max(Math.abs(a), Math.abs(b));

export class Bisection {
  /** Each tuning, with the collapsing value that it came from. */
  readonly tunings: { readonly from: number; readonly tuning: Settings }[] = [];
  private ends: Record<string, End> = {};
  private tuning: Settings = {};

  constructor(
    private readonly trials: Trials,
    private readonly options: BisectionOptions,
    private readonly report: (width: number) => void,
  ) {}

  get collapsing(): End {
    return this.ends.collapse;
  }

  get dispersing(): End {
    return this.ends.dispersal;
  }

  get middle(): number {
    return (this.collapsing.value + this.dispersing.value) / 2;
  }

  /** Relative to the size of its ends. */
  get width(): number {
    return widthOf(this.collapsing.value, this.dispersing.value);
  }

  async run(): Promise<void> {
    const { tolerance, tune } = this.options;
    await this.open();
    while (this.width > tolerance) {
      const retunes = tune && this.width / EPOCH > Math.max(tune.until, tolerance);
      const goal = retunes ? this.width / EPOCH : tolerance;
      while (this.width > goal) {
        await this.foresee(this.nextMiddles(goal));
        await this.attempt(this.middle);
        this.report(this.width);
      }
      if (!retunes) break;
      this.retune(tune);
      await this.confirmEnds();
    }
  }

  private settingsAt(value: number): Settings {
    return { ...this.tuning, [`params.${this.options.param}`]: value };
  }

  /** The middle, and then the middles that may follow it, the likeliest first. */
  private nextMiddles(goal: number): number[] {
    const brackets = [[this.collapsing.value, this.dispersing.value]];
    const middles: number[] = [];
    for (const [a, b] of brackets) {
      if (middles.length === this.trials.width || widthOf(a, b) <= goal) continue;
      const middle = (a + b) / 2;
      middles.push(middle);
      brackets.push([a, middle], [middle, b]);
    }
    return middles;
  }

  /** If the first value must be run, idle workers try the others. The bisection takes the same path. */
  private async foresee(values: readonly number[]): Promise<void> {
    const all = values.slice(0, this.trials.width).map((value) => this.settingsAt(value));
    if (!this.trials.has(all[0])) await this.trials.foresee(all);
  }

  private async attempt(value: number): Promise<string> {
    const { tuning } = this;
    const trial = await this.trials.decide(this.settingsAt(value));
    this.ends[trial.outcome] = { value, trial, tuning };
    return trial.outcome;
  }

  private async open(): Promise<void> {
    let [low, high] = this.options.bracket;
    await this.foresee([low, high]);
    const [first, second] = [await this.attempt(low), await this.attempt(high)];
    // The first end is taken to be the weaker one, so the outcome says which way to go.
    for (let count = 0; count < this.options.widen && Object.keys(this.ends).length < 2; count++) {
      if (count === 0 && first === 'collapse') await this.attempt(low);
      await this.attempt(first === 'collapse' ? (low /= 2) : (high *= 2));
    }
    if (Object.keys(this.ends).length === 2) return;
    const outcomes = `${first} at ${low}, and ${second} at ${high}`;
    throw new InputError(`the bracket holds no threshold: the outcome is ${outcomes}`, [
      ['task', 'bracket'],
    ]);
  }

  /** Tuning moves the discrete threshold a little. An end that it has passed is moved out. */
  private async confirmEnds(): Promise<void> {
    for (const [outcome, opposite] of [
      ['collapse', 'dispersal'],
      ['dispersal', 'collapse'],
    ]) {
      const { value, tuning } = this.ends[outcome];
      if (tuning === this.tuning) continue;
      const step = 2 * (value - this.ends[opposite].value);
      let repairs = 0;
      while ((await this.attempt(value + (step * (4 ** repairs - 1)) / 3)) !== outcome) {
        if (++repairs > MOST_REPAIRS)
          throw new RunError(`tuning ${this.options.tune?.param} has lost the threshold`);
      }
    }
  }

  private retune({ param, to }: NonNullable<BisectionOptions['tune']>): void {
    const { value, trial } = this.collapsing;
    const tuned = trial.results[to];
    if (typeof tuned !== 'number')
      throw new InputError(`a collapsing trial reports no number "${to}"`, [
        ['task', 'tune', 'to'],
      ]);
    this.tuning = { [`params.${param}`]: tuned };
    this.tunings.push({ from: value, tuning: this.tuning });
  }
}
