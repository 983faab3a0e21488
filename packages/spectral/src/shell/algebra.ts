/** Expressions at every entry of a shell, in one kernel. */
import { entry, type Batch, type Kernel, type Routine, type Storage } from '@lapse/kernels';
import { coordinates, evaluator, memoised, rewriter, TIME_AXIS, type Expr } from '@lapse/tensor';
import type { Store } from './store.js';

export class Algebra {
  readonly kernel: Kernel;
  private readonly slots: number[] = [];
  /** Functions of position, which are worked out once. */
  private readonly tables: Expr[] = [];
  private opened?: { routine: Routine; batch: Batch; results: Float64Array[] };

  /** The expressions must have been carried by the store. */
  constructor(
    private readonly store: Store,
    private readonly exprs: readonly Expr[],
  ) {
    const varies: (node: Expr) => boolean = memoised(
      (node) => node.op === 'field' || node === coordinates[TIME_AXIS] || node.args.some(varies),
    );
    const lower = rewriter((node) => {
      if (node.op === 'field') {
        this.slots.push(store.slotOf(node));
        return entry('leaves', store.slotOf(node));
      }
      const isTabulated = node.op !== 'constant' && !varies(node);
      return isTabulated ? entry('tables', this.tables.push(node) - 1) : undefined;
    });
    const assignments = exprs.map((expr, at) => [entry('results', at), lower(expr)] as const);
    this.kernel = { name: 'algebra', passes: [{ assignments }] };
  }

  get bytes(): number {
    return 8 * (this.tables.length + this.exprs.length) * this.store.shell.length;
  }

  /** The arrays are written again by the next call. On a face, they need not be finite. */
  run(time: number): Float64Array[] {
    const { routine, batch, results } = (this.opened ??= this.open());
    for (const slot of this.slots) this.store.array(slot);
    routine.set({ t: time });
    batch.run();
    return results;
  }

  private open(): NonNullable<Algebra['opened']> {
    const { shell, parts } = this.store;
    const { engine, storage: leaves } = parts;
    const { length } = shell;
    const [tables, results] = [this.tables, this.exprs].map((each) =>
      engine.allocate(Math.max(1, each.length) * length),
    );
    const { inputs, run } = evaluator(this.tables);
    for (let at = 0; at < length; at++) {
      const place = shell.placeOf(at);
      run(inputs.map((leaf) => place[coordinates.indexOf(leaf)])).forEach(
        (value, table) => (tables.values[table * length + at] = value),
      );
    }
    const view = (storage: Storage) => ({ storage, start: 0, strides: [length, 1, 0, 0] }) as const;
    const arrays = { leaves: view(leaves), tables: view(tables), results: view(results) };
    const routine = engine.routine(this.kernel);
    return {
      routine,
      batch: engine.batch([[{ routine, size: [length, 1, 1], arrays }]]),
      results: this.exprs.map((_, at) => results.values.subarray(at * length, (at + 1) * length)),
    };
  }
}
