/** The right-hand side of a whole state: the fields of the grid, and then those of its ends. */
import { InputError, type Discretisation } from '@lapse/core';
import { runOnce, type Call, type Kernel } from '@lapse/kernels';
import type { Layout } from '../layout.js';
import { End } from './ends.js';
import { Evaluation } from './evaluation.js';
import type { Buffer, Machine, Precision } from './machine.js';
import type { Operators } from './operators.js';

export class Rates {
  readonly interior: Evaluation;
  readonly ends: End[] = [];
  /** Of a state. */
  readonly length: number;

  constructor(
    private readonly layout: Layout,
    choices: Discretisation,
    precision: Precision,
  ) {
    this.interior = new Evaluation(layout, layout.rates, precision);
    this.length = layout.length;
    for (const normal of layout.line.closure === 'summation-by-parts' ? ([-1, 1] as const) : []) {
      const chosen = choices.penalty?.(normal < 0 ? 'lower' : 'upper');
      if (!chosen) continue;
      if (layout.shape.m !== 0)
        throw new InputError('fields with m ≠ 0 take no boundary condition', [['grid', 'm']]);
      const end = new End(layout, this.interior, choices.system, chosen, normal, this.length);
      this.ends.push(end);
      this.length += end.length;
    }
  }

  get kernels(): Kernel[] {
    return [this.interior.kernel, ...this.ends.flatMap(({ kernels }) => kernels)];
  }

  open(operators: Operators): void {
    this.interior.open(operators);
    for (const end of this.ends) end.open(operators.machine);
  }

  setTime(time: number): void {
    this.interior.setTime(time);
    for (const end of this.ends) end.setTime(time);
  }

  calls(state: Buffer, result: Buffer): Call[] {
    return [this.interior, ...this.ends].flatMap((part) => part.calls(state, result));
  }

  /** Sets the fields of the ends from those of the grid; `spare` is overwritten. */
  startEnds({ engine }: Machine, state: Buffer, spare: Buffer, time: number): void {
    const ends = this.ends.filter(({ length }) => length > 0);
    if (ends.length === 0) return;
    this.setTime(time);
    const starts = ends.flatMap((end) => end.calls(state, spare, true));
    runOnce(engine, [[...this.interior.calls(state, spare), ...starts]]);
  }

  /** The component and the place of an entry of a state. */
  locate(at: number): [name: string, place: number[]] {
    const { components, xs, ys, points } = this.layout;
    const end = this.ends.findLast(({ start }) => start <= at);
    if (!end) {
      const place = [xs[at % xs.length], ys[Math.floor(at / xs.length) % ys.length], 0];
      return [components[Math.floor(at / points)], place];
    }
    const [component, ring] = [
      Math.floor((at - end.start) / ys.length),
      (at - end.start) % ys.length,
    ];
    return [end.components[component], [xs[end.place], ys[ring], 0]];
  }
}
