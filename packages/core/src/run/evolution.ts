/** The one time loop. */
import { blaming, InputError, located, NonFiniteError } from '../errors.js';
import type { Domain, SavedParts } from '../grid.js';
import type { Observer } from '../observers.js';
import { parseOptions } from '../options.js';
import type { SavedState } from '../physics.js';
import { timeOptions } from '../problem.js';
import type { Outcome, Results, Series, Value } from '../results.js';
import type { System } from '../system/assemble.js';
import { initialValues, type InitialValues } from '../system/initial-values.js';
import type { Setup } from './setup.js';
import { breakdownCheck, dampingCheck, StepControl } from './step-control.js';

/** All that is needed to continue an evolution bit for bit. */
export interface EvolutionState {
  readonly time: number;
  readonly steps: number;
  /** The length of the step that led here. */
  readonly lastStep: number;
  /** The step that the error estimate suggests, if the integrator has one. */
  readonly nextStep?: number;
  /** Why the evolution ended before its final time, if it did. */
  readonly endReason?: string;
  readonly domain: SavedState;
  /** Stands for `domain`, which is then empty, so that no copy of the whole grid is held. */
  readonly parts?: SavedParts;
  readonly series: Readonly<Record<string, Series>>;
  readonly observers: Readonly<Record<string, Value>>;
  /** What the initial data reported. */
  readonly results: Results;
}

const DEFAULT_COURANT = 0.25;
/** Times that differ by less than this fraction of a step are the same, up to round-off. */
const SLACK = 1e-6;
/** Milliseconds between turns for timers, signals and servers. */
const BREATHING_INTERVAL = 50;

const gibibytes = (bytes: number): string => `${Number((bytes / 2 ** 30).toPrecision(3))} GiB`;

export class Evolution {
  readonly system: System;
  readonly domain: Domain;
  readonly start: number;
  readonly until: number;
  time: number;
  steps = 0;
  /** Every measurement so far, by the name of its result. */
  readonly series = new Map<string, Series>();
  private readonly stepSize: () => number;
  private readonly control: StepControl;
  private readonly checkBreakdown: (time: number) => void;
  private checkDamping?: (step: number) => void;
  private readonly initial: InitialValues;
  private readonly observers: { label: string; every?: number; observer: Observer }[];
  private dataResults: Results = {};
  private lastStep = 0;
  private endReason?: string;
  private stopReason?: string;
  private updates = 0;
  private milliseconds = 0;

  /** Checks the whole problem, but allocates and compiles nothing. `end` overrides its final time. */
  constructor(
    readonly setup: Setup,
    end?: number,
  ) {
    const given = setup.problem.time ?? {};
    const { start, until, courant, step } = blaming(
      ['time'],
      () => parseOptions(timeOptions, given),
      true,
    );
    const refuse = (cause: string, ...keys: string[]): never => {
      throw located(
        new InputError(
          cause,
          keys.map((key) => ['time', key]),
        ),
      );
    };
    this.until = end ?? until ?? refuse('an evolution needs a time to end', 'until');
    if (this.until < start)
      refuse(`the end, ${until}, lies before the start, ${start}`, 'until', 'start');
    if (courant && step) refuse('give the time step in one way only', 'step', 'courant');
    this.time = this.start = start;
    this.system = setup.system;
    this.domain = setup.domain;
    this.control = new StepControl(this.domain, setup.integrator);
    this.checkBreakdown = breakdownCheck(this.system, this.domain);
    this.stepSize = () =>
      Math.min(
        step ?? (courant ?? DEFAULT_COURANT) * this.domain.unitStep(),
        this.control.proposal ?? Infinity,
      );
    this.initial = blaming(['initial_data'], () => initialValues(this.system, setup.initialData));
    this.observers = Object.entries(setup.problem.analysis ?? {}).map(([label, choice]) => {
      const path = ['analysis', label];
      const analysis = setup.create(choice, path);
      return {
        label,
        every: analysis.every,
        observer: blaming(path, () => analysis.attach(this), true),
      };
    });
  }

  /** Refuses a grid that the machine cannot hold. */
  checkMemory(): void {
    const { capacity, backend } = this.setup.engine;
    if (this.domain.bytes <= capacity) return;
    const need = `${this.domain.description} needs about ${gibibytes(this.domain.bytes)}`;
    throw located(
      new InputError(`${need}; the ${backend} back end has ${gibibytes(capacity)} here`, [
        ['grid'],
      ]),
    );
  }

  /** Compiles the kernels and sets the state. */
  async open(): Promise<void> {
    const { engine, host } = this.setup;
    this.checkMemory();
    await this.domain.open(engine);
    if (host.resume) {
      this.restore(host.resume);
    } else {
      await this.initialise();
      this.checkBreakdown(this.time);
      this.measure(() => true);
    }
    this.announce('start');
  }

  /** Takes one step, which is shortened if it would pass the end. */
  advance(): void {
    const [full, remaining] = [this.stepSize(), this.until - this.time];
    const step = remaining < full * (1 - SLACK) ? remaining : full;
    if (step < full) this.announce('landing');
    (this.checkDamping ??= dampingCheck(this.setup))(step);
    const began = performance.now();
    const updates = this.control.take(this.time, step);
    if (updates === undefined) return this.advance();
    this.updates += updates;
    this.time += step;
    this.lastStep = step;
    this.steps++;
    this.milliseconds += performance.now() - began;
    this.checkBreakdown(this.time);
    this.measure((every) => this.isDue(every));
    this.announce('step');
  }

  /** Whether the last step reached or passed a multiple of `every`. */
  isDue(every: number | undefined): boolean {
    if (!every) return every === 0;
    const count = (time: number): number =>
      Math.floor((time - this.start + SLACK * this.lastStep) / every);
    return count(this.time) > count(this.time - this.lastStep);
  }

  get isOver(): boolean {
    return this.endReason !== undefined || this.until - this.time <= SLACK * this.stepSize();
  }

  /** Ends the evolution after this step, as completed: it has found what it was run for. */
  end(reason: string): void {
    this.endReason ??= reason;
  }

  async run(): Promise<Outcome> {
    const { events } = this.setup;
    await this.open();
    let breathed = performance.now();
    while (!this.isOver && !this.isStopped()) {
      this.advance();
      if (performance.now() - breathed < BREATHING_INTERVAL) continue;
      const fraction = (this.time - this.start) / (this.until - this.start);
      events.emit('progress', fraction, `t = ${this.time.toPrecision(4)}`);
      await new Promise((resume) => setTimeout(resume));
      breathed = performance.now();
    }
    // Listeners save the state first: a resumed run must not inherit the closing measurement.
    this.announce('end');
    if (this.isOver && this.lastStep > 0) this.measure((every) => !this.isDue(every));
    return this.outcome();
  }

  save(): EvolutionState {
    return this.stateWith(this.domain.save());
  }

  /** The state with `parts`, which are to be read before the next step. */
  saveInParts(): EvolutionState {
    return { ...this.stateWith({}), parts: this.domain.saveInParts?.() ?? this.domain.save() };
  }

  private stateWith(domain: SavedState): EvolutionState {
    const states = this.observers.map(({ label, observer }) => [label, observer.save?.() ?? null]);
    return {
      time: this.time,
      steps: this.steps,
      lastStep: this.lastStep,
      nextStep: this.control.proposal,
      endReason: this.endReason,
      domain,
      series: structuredClone(Object.fromEntries(this.series)),
      observers: Object.fromEntries(states),
      results: this.dataResults,
    };
  }

  private announce(event: 'start' | 'step' | 'landing' | 'end'): void {
    const emit = (): void => void this.setup.events.emit(event, this);
    if (this.domain.lead) this.domain.lead(emit);
    else emit();
  }

  /** A signal to any process stops all, after the same step. */
  private isStopped(): boolean {
    const { signal, team } = this.setup.host;
    const own = signal?.aborted ? String(signal.reason) : undefined;
    this.stopReason = (team?.gather(own) ?? [own]).find((reason) => reason !== undefined);
    return this.stopReason !== undefined;
  }

  private restore(state: EvolutionState): void {
    this.time = state.time;
    this.steps = state.steps;
    this.lastStep = state.lastStep;
    this.control.proposal = state.nextStep;
    this.endReason = state.endReason;
    this.dataResults = state.results;
    const { domain, parts } = state;
    const copies = (): SavedState =>
      Object.fromEntries(
        Object.entries(parts ?? {}).map(([name, each]) => [name, each.subarray(0, each.length)]),
      );
    if (parts && this.domain.restoreInParts) this.domain.restoreInParts(parts);
    else this.domain.restore({ ...domain, ...copies() });
    for (const [name, series] of Object.entries(structuredClone(state.series)))
      this.series.set(name, series);
    for (const { label, observer } of this.observers) {
      if (Object.hasOwn(state.observers, label)) observer.restore?.(state.observers[label]);
    }
  }

  private async initialise(): Promise<void> {
    const solution = await this.setup.initialData.solve?.();
    this.dataResults = solution?.results ?? {};
    try {
      this.domain.initialise({ ...this.initial, sample: solution?.sample }, this.time);
    } catch (error) {
      if (!(error instanceof NonFiniteError)) throw error;
      const advice = 'if a puncture or a singularity lies on a grid point, move it or the grid';
      throw located(
        new InputError(`in the initial data, ${error.message}; ${advice}`, [['initial_data']]),
      );
    }
  }

  private measure(isWanted: (every: number | undefined) => boolean): void {
    for (const { label, every, observer } of this.observers) {
      if (!observer.measure || !isWanted(every)) continue;
      const values = observer.measure();
      for (const [name, value] of Object.entries(values)) {
        const series = this.series.get(name) ?? { times: [], steps: [], values: [] };
        if (series.times.at(-1) === this.time) {
          throw located(
            new InputError(`two analyses both report "${name}"`, [['analysis', label]]),
          );
        }
        series.times.push(this.time);
        series.steps?.push(this.steps);
        series.values.push(value);
        this.series.set(name, series);
      }
      this.setup.events.emit('measured', label, this.time, values);
    }
  }

  private outcome(): Outcome {
    const { engine, host } = this.setup;
    const results = { ...this.dataResults };
    for (const [name, { values }] of this.series) results[name] = values[values.length - 1];
    if (this.isOver)
      for (const { observer } of this.observers) Object.assign(results, observer.finish?.(results));
    return {
      status: this.isOver ? 'completed' : 'stopped',
      reason: this.isOver ? this.endReason : this.stopReason,
      results,
      performance: {
        backend: engine.backend,
        threads: engine.threads,
        processes: host.team?.size,
        points: this.domain.points,
        steps: this.steps,
        updates_per_second: this.updates && (1000 * this.updates) / this.milliseconds,
      },
    };
  }
}
