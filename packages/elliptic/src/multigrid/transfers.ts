/** Carries values between two levels, one axis at a time. */
import { RESULT, triple } from '@lapse/grids/internal';
import type { ArrayView, Call, Engine, Routine, Storage, Triple } from '@lapse/kernels';
import type { Transfer } from './cells.js';
import { moved, volumeOf, type Phase } from './program.js';

export type TransferRoutines = Readonly<Record<'sets' | 'adds', Routine>>;

/** The view whose step along an axis is `step` entries, from entry `start` on. */
function stepping(view: ArrayView, axis: number, start: number, step: number): ArrayView {
  const [component, ...along] = view.strides;
  return {
    ...moved(view, [0, 0, 0].with(axis, start)),
    strides: [component, ...triple((a) => along[a] * (a === axis ? step : 1))],
  };
}

/** A table with one row for each point along an axis, which is the same all across it. */
export function tableAlong(engine: Engine, axis: number, rows: readonly number[][]): ArrayView {
  const storage = engine.allocate(rows.length * rows[0].length);
  storage.values.set(rows.flat());
  return { storage, start: 0, strides: [1, ...triple((a) => (a === axis ? rows[0].length : 0))] };
}

export const denseView = (storage: Storage, [nx, ny, nz]: Triple): ArrayView => ({
  storage,
  start: 0,
  strides: [nx * ny * nz, 1, nx, nx * ny],
});

interface Step {
  readonly axis: number;
  readonly transfer: Transfer;
  readonly weights: ArrayView;
  /** Of the result. */
  readonly shape: Triple;
}

export class Transfers {
  private readonly steps: Step[] = [];
  private readonly between: ArrayView[];

  constructor(
    engine: Engine,
    private readonly routines: TransferRoutines,
    transfers: readonly Transfer[],
  ) {
    let shape = triple((a) => transfers[a].sources);
    transfers.forEach((transfer, axis) => {
      if (transfer.first.length === transfer.sources) return;
      shape = triple((a) => (a === axis ? transfer.first.length : shape[a]));
      const rows = Array.from(transfer.weight, (weight) => [weight]);
      this.steps.push({ axis, transfer, shape, weights: tableAlong(engine, axis, rows) });
    });
    this.between = this.steps
      .slice(0, -1)
      .map((step) => denseView(engine.allocate(volumeOf(step.shape)), step.shape));
  }

  phases(from: ArrayView, mode: keyof TransferRoutines, to: ArrayView): Phase[] {
    const views = [from, ...this.between, to];
    return this.steps.map((step, n) => {
      const routine = this.routines[n === this.between.length ? mode : 'sets'];
      return callsFor(step, routine, views[n], views[n + 1]);
    });
  }
}

/** One call for each run of entries whose sources are evenly spaced. */
function callsFor(step: Step, routine: Routine, from: ArrayView, to: ArrayView): Call[] {
  const { axis, transfer, weights, shape } = step;
  const { first, second, sources } = transfer;
  // The two halves of a coarse cell lean on opposite neighbours.
  const period = first.length > sources ? 2 : 1;
  const gap = (indices: Int32Array, n: number): number => (indices[n + period] ?? 0) - indices[n];
  const calls: Call[] = [];
  for (let phase = 0; phase < period; phase++) {
    for (let start = phase, last = start; start < first.length; last = start = last + period) {
      const continues = (indices: Int32Array): boolean =>
        gap(indices, last) === gap(indices, start);
      while (last + period < first.length && continues(first) && continues(second)) last += period;
      const arrays = {
        first: stepping(from, axis, first[start], gap(first, start)),
        second: stepping(from, axis, second[start], gap(second, start)),
        weight: stepping(weights, axis, start, period),
        [RESULT]: stepping(to, axis, start, period),
      };
      const size = triple((a) => (a === axis ? 1 + (last - start) / period : shape[a]));
      calls.push({ routine, size, arrays });
    }
  }
  return calls;
}
