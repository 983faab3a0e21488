/** Carries out the stages of an integrator. */
import {
  finishStep,
  registerCount,
  type Integrator,
  type Stage,
  type StageHook,
} from '@lapse/core';
import { entry, lowPart, type Batch, type Call, type Kernel, type Routine } from '@lapse/kernels';
import { maxNorm } from '@lapse/numerics';
import { linear, multiply, subtract, symbol, type Expr } from '@lapse/tensor';
import type { Layout } from '../layout.js';
import { filterOf } from './filter.js';
import type { Buffer, Machine, Precision, View } from './machine.js';
import type { Rates } from './rates.js';

const POWER_ITERATIONS = 200;

export function stageKernel({ to, base, increments, rate }: Stage, precision: Precision): Kernel {
  const register = (number: number): Expr => entry(`register${number}`, 0);
  const change = linear([
    [rate, multiply(symbol('step'), entry('rates', 0))],
    ...increments.map(
      ([other, weight]) => [weight, subtract(register(other), register(base))] as const,
    ),
  ]);
  const value = linear([
    [1, register(base)],
    [1, change],
  ]);
  return {
    name: 'stage',
    precision,
    passes: [{ assignments: [[register(to), value]], watched: true }],
  };
}

/** The stages of a step, and then that of its error estimate, if it has one. */
export const allStages = ({ stages, estimate }: Integrator): readonly Stage[] =>
  estimate ? [...stages, estimate.stage] : stages;

export class Stepper {
  private readonly registers: Buffer[];
  /** The rates of the last stage. */
  readonly slopes: Buffer;
  private readonly routines: Routine[];
  /** The stages, for each register that has been the first. */
  private readonly batches = new Map<Buffer, Batch[]>();
  private readonly filter?: (state: Buffer) => Call[];
  /** The filter, for each register that has held the state. */
  private readonly filterings = new Map<Buffer, Batch>();
  /** The register that probes and hooks see; 0 between steps. */
  private shown = 0;

  constructor(
    private readonly machine: Machine,
    private readonly integrator: Integrator,
    private readonly rates: Rates,
    kernels: readonly Kernel[],
    private readonly layout: Layout,
  ) {
    const { length } = rates;
    this.registers = Array.from({ length: registerCount(integrator) }, () =>
      machine.allocate(length),
    );
    this.slopes = machine.allocate(length);
    this.filter = filterOf(machine, layout);
    this.routines = kernels.map((kernel) =>
      machine.engine.routine(kernel, { [lowPart('step')]: 0 }),
    );
  }

  get state(): Buffer {
    return this.registers[this.shown];
  }

  /**
   * Runs the stages of a step, which `accept` then ends. False if a value has stopped being finite;
   * `state` is then the register that holds it.
   */
  attempt(time: number, step: number, hooks: readonly StageHook[]): boolean {
    const { stages } = this.integrator;
    for (const [at, stage] of stages.entries()) {
      this.shown = stage.from;
      for (const hook of hooks) hook.beforeStage?.(stage, time + stage.time * step, step);
      this.shown = stage.to;
      if (!this.runStage(stage, at, time, step)) return false;
      const next = time + (stages[at + 1]?.time ?? 1) * step;
      for (const hook of hooks) hook.afterStage?.(stage, next, step);
    }
    return true;
  }

  /** The largest estimated error of the attempt, each relative to 1 + |value|. */
  errorOfAttempt(time: number, step: number): number {
    const all = allStages(this.integrator);
    const stage = all[all.length - 1];
    this.runStage(stage, all.length - 1, time, step);
    const [result, other] = [stage.from, stage.to].map((at) => this.registers[at][0].values);
    let largest = 0;
    for (let at = 0; at < this.rates.length; at++)
      largest = Math.max(largest, Math.abs(result[at] - other[at]) / (1 + Math.abs(result[at])));
    return largest;
  }

  accept(): void {
    finishStep(this.integrator, this.registers);
    this.shown = 0;
    this.smooth();
    this.mirror();
  }

  reject(): void {
    this.shown = 0;
  }

  /** False if a value has stopped being finite. */
  step(time: number, step: number, hooks: readonly StageHook[] = []): boolean {
    if (!this.attempt(time, step, hooks)) return false;
    this.accept();
    return true;
  }

  /** Copies x > 0 to x < 0 on a line through a centre, where the wrong parity would grow. */
  mirror(): void {
    const { parity, xs, length } = this.layout;
    if (!parity) return;
    for (const { values } of this.state) {
      for (let row = 0; row < length; row += xs.length) {
        for (let i = 0; i < xs.length / 2; i++)
          values[row + i] = parity * values[row + xs.length - 1 - i];
      }
    }
  }

  /**
   * The size of the largest eigenvalue of the equations, linearised about the state, by the power
   * method. On these grids it limits the step, and the local speeds do not tell it.
   */
  fastestRate(time: number): number {
    const [{ values: state }, trial] = [this.state[0], this.registers[1]];
    const batch = this.machine.engine.batch([this.rates.calls(trial, this.slopes)]);
    const nudge = 1e-6 * (maxNorm(state) || 1);
    const ratesAlong = (direction: Float64Array): Float64Array => {
      trial[0].values.set(state.map((value, at) => value + nudge * direction[at]));
      batch.run();
      return this.slopes[0].values.slice();
    };
    this.rates.setTime(time);
    const background = ratesAlong(state.map(() => 0));
    let [direction, logarithm] = [state.map((_, at) => Math.sin(at * at + 1)), 0];
    for (let iteration = -POWER_ITERATIONS / 2; iteration < POWER_ITERATIONS / 2; iteration++) {
      const image = ratesAlong(direction).map((rate, at) => (rate - background[at]) / nudge);
      const growth = maxNorm(image) || Number.MIN_VALUE;
      if (iteration >= 0) logarithm += Math.log(growth);
      direction = image.map((value) => value / growth);
    }
    batch.free();
    return Math.exp(logarithm / (POWER_ITERATIONS / 2));
  }

  private smooth(): void {
    const { filter, filterings, machine, state } = this;
    if (!filter) return;
    const batch = filterings.get(state) ?? machine.engine.batch([filter(state)]);
    filterings.set(state, batch);
    batch.run();
  }

  private runStage(stage: Stage, at: number, time: number, step: number): boolean {
    const batches = this.batches.get(this.registers[0]) ?? this.plan();
    this.batches.set(this.registers[0], batches);
    this.rates.setTime(time + stage.time * step);
    this.routines[at].set({ step });
    return batches[at].run();
  }

  private plan(): Batch[] {
    const { machine, registers, slopes } = this;
    const flat = (buffer: Buffer): View => [buffer, 0, [0, 1, 0, 0]];
    const views = Object.fromEntries(
      registers.map((buffer, at) => [`register${at}`, flat(buffer)]),
    );
    return allStages(this.integrator).map(({ from }, at) => {
      const update = machine.call(this.routines[at], [this.rates.length, 1, 1], {
        ...views,
        rates: flat(slopes),
      });
      return machine.engine.batch([[...this.rates.calls(registers[from], slopes), update]]);
    });
  }
}
