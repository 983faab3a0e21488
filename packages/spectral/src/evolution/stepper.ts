/** Carries out the stages of an integrator. */
import { finishStep, registerCount, type Integrator, type Stage } from '@lapse/core';
import { entry, lowPart, type Batch, type Kernel, type Routine } from '@lapse/kernels';
import { maxNorm } from '@lapse/numerics';
import { linear, multiply, subtract, symbol, type Expr } from '@lapse/tensor';
import type { Layout } from '../layout.js';
import type { Evaluation } from './evaluation.js';
import type { Buffer, Machine, Precision, View } from './machine.js';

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

export class Stepper {
  private readonly registers: Buffer[];
  private readonly slopes: Buffer;
  private readonly routines: Routine[];
  /** The stages, for each register that has been the first. */
  private readonly batches = new Map<Buffer, Batch[]>();

  constructor(
    private readonly machine: Machine,
    private readonly integrator: Integrator,
    private readonly rates: Evaluation,
    kernels: readonly Kernel[],
    private readonly layout: Layout,
  ) {
    const { length } = layout;
    this.registers = Array.from({ length: registerCount(integrator) }, () =>
      machine.allocate(length),
    );
    this.slopes = machine.allocate(length);
    this.routines = kernels.map((kernel) =>
      machine.engine.routine(kernel, { [lowPart('step')]: 0 }),
    );
  }

  get state(): Buffer {
    return this.registers[0];
  }

  /** False if a value has stopped being finite. */
  step(time: number, step: number): boolean {
    const batches = this.batches.get(this.state) ?? this.plan();
    this.batches.set(this.state, batches);
    let finite = true;
    this.integrator.stages.forEach((stage, at) => {
      this.rates.setTime(time + stage.time * step);
      this.routines[at].set({ step });
      finite = batches[at].run() && finite;
    });
    finishStep(this.integrator, this.registers);
    this.mirror();
    return finite;
  }

  /** Copies x > 0 to x < 0 on a line through a centre, where the wrong parity would grow. */
  mirror(): void {
    const { parity, xs } = this.layout;
    if (!parity) return;
    for (const { values } of this.state) {
      for (let row = 0; row < values.length; row += xs.length) {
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

  private plan(): Batch[] {
    const { machine, registers, slopes } = this;
    const flat = (buffer: Buffer): View => [buffer, 0, [0, 1, 0, 0]];
    const views = Object.fromEntries(
      registers.map((buffer, at) => [`register${at}`, flat(buffer)]),
    );
    return this.integrator.stages.map(({ from }, at) => {
      const update = machine.call(this.routines[at], [this.layout.length, 1, 1], {
        ...views,
        rates: flat(slopes),
      });
      return machine.engine.batch([[...this.rates.calls(registers[from], slopes), update]]);
    });
  }
}
