import { tableView, type Call, type Kernel, type Scalars } from '@lapse/kernels';
import type { Expr } from '@lapse/tensor';
import { Gather, GATHERED } from './gather.js';
import type { Held, Layout } from './layout.js';
import type { Model } from './program.js';
import { Routines } from './routines.js';
import { scalarsOf, type Table } from './tables.js';

/** A kernel over particles, with the quantities that it reads from the grid. */
export class ParticleKernel {
  readonly kernels: readonly Kernel[];
  /** The doubles that it reads of each point. */
  readonly width: number;
  private readonly gather?: Gather;
  private readonly routines: Routines;

  constructor(model: Model, kernel: Kernel, quantities: readonly Expr[]) {
    this.gather = quantities.length > 0 ? new Gather(model, quantities) : undefined;
    this.routines = new Routines(model.grid, kernel);
    this.kernels = this.gather ? [kernel, this.gather.kernel] : [kernel];
    this.width = this.gather?.width ?? 0;
  }

  /** Readies it for the state that the domain shows. All processes take part. */
  prepare(layout: Layout, scalars: Scalars): void {
    this.routines.set(scalars);
    this.gather?.fill(layout, scalars);
  }

  /** For `count` particles of a chunk. A chunk must come with the same `written` tables every time. */
  call(layout: Layout, chunk: Held, { count = chunk.count, arrays, written = {} }: Operands): Call {
    const gathered = this.gather?.tableOf(layout, chunk);
    const tables = Object.entries({ ...written, ...(gathered && { [GATHERED]: gathered }) });
    const routines = layout.once(this, () => new Map<unknown, Call['routine']>());
    const key = tables[0]?.[1];
    const scalars = (): Scalars => Object.assign({}, ...tables.map((named) => scalarsOf(...named)));
    const routine = routines.get(key) ?? this.routines.numbered(routines.size, scalars());
    routines.set(key, routine);
    const views = tables.map(([name, { storage }]) => [name, tableView(storage)]);
    return { routine, size: [count, 1, 1], arrays: { ...arrays, ...Object.fromEntries(views) } };
  }
}

interface Operands {
  readonly count?: number;
  readonly arrays: Call['arrays'];
  /** Tables of the chunk's own, by name. */
  readonly written?: Readonly<Record<string, Table>>;
}
