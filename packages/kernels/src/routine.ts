import { evaluator, type Evaluator, type ExprOf } from '@lapse/tensor';
import type { Backend } from './backend.js';
import type { Routine, Scalars, Storage } from './engine.js';
import { operationsIn, type Schedule } from './schedule.js';

/** Compiled code, and its table of uniforms with each value repeated across a vector. */
export class CompiledRoutine implements Routine {
  readonly table: Storage;
  private readonly lanes: number;
  private readonly varying: number[] = [];
  /** Counted once, as small grids would otherwise spend a third of each step on it. */
  private readonly costs: { guard?: number; operations: number }[];
  private readonly formulas: Evaluator;
  private readonly names: string[];
  private readonly scalars: Float64Array;

  constructor(
    readonly schedule: Schedule,
    readonly code: number,
    backend: Backend,
  ) {
    const { uniforms } = schedule;
    this.lanes = backend.lanes;
    this.table = backend.allocate(uniforms.length * this.lanes);
    uniforms.forEach((uniform, slot) => {
      if (uniform.op === 'constant') this.write(slot, uniform.value);
      else this.varying.push(slot);
    });
    this.costs = schedule.passes.map((pass) => ({
      guard: pass.guard,
      operations: operationsIn(pass),
    }));
    this.formulas = evaluator(this.varying.map((slot) => uniforms[slot]));
    this.names = this.formulas.inputs.map((leaf) => (leaf as ExprOf<'symbol'>).name);
    // A scalar that was never set shows up as a result that is not finite.
    this.scalars = new Float64Array(this.names.length).fill(NaN);
    this.refresh();
  }

  set(scalars: Scalars): void {
    let changed = false;
    for (let at = 0; at < this.names.length; at++) {
      const value = scalars[this.names[at]];
      if (typeof value !== 'number' || value === this.scalars[at]) continue;
      this.scalars[at] = value;
      changed = true;
    }
    if (changed) this.refresh();
  }

  operations(): number {
    let total = 0;
    for (const { guard, operations } of this.costs) {
      if (guard === undefined || this.table.values[guard * this.lanes] !== 0) total += operations;
    }
    return total;
  }

  free(): void {
    this.table.free();
  }

  private refresh(): void {
    const values = this.formulas.run(this.scalars);
    for (let at = 0; at < values.length; at++) this.write(this.varying[at], values[at]);
  }

  private write(slot: number, value: number): void {
    const { values } = this.table;
    for (let lane = 0; lane < this.lanes; lane++) values[slot * this.lanes + lane] = value;
  }
}
