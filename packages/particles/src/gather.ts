/**
 * Tabulates quantities of the grid where there are particles. Each row is found by the process that
 * holds its point, and sent to those whose particles read it.
 */
import { sizeOf, STATE, tiles, type Box } from '@lapse/grids/internal';
import {
  POSITION,
  rowWidth,
  stencilPasses,
  tablePass,
  tableView,
  type Assignment,
  type Job,
  type Kernel,
  type Scalars,
} from '@lapse/kernels';
import { ONE, type Expr } from '@lapse/tensor';
import { homeOf } from './division.js';
import type { Held, Layout } from './layout.js';
import { Mail, overlapsOf, type Overlap, type Reach } from './mail.js';
import type { Model } from './program.js';
import { Routines } from './routines.js';
import { rowIn, scalarsOf, shifted, tableOn, TableWork, type Table } from './tables.js';

export const GATHERED = 'gathered';

function tabulation({ grid }: Model, quantities: readonly Expr[]): Kernel {
  const { scheme } = grid.mesh;
  const lowered = quantities.map((quantity) => scheme.lower(quantity));
  const { passes, values, nextScratch } = stencilPasses(lowered, scheme.differences);
  const row = rowIn(GATHERED, POSITION);
  const assignments = [row, ONE, ...values].map((value): Assignment => [nextScratch(), value]);
  const [start, weight, ...kept] = assignments.map(([slot]) => slot);
  const writing = tablePass({
    kind: 'write',
    table: GATHERED,
    rows: [{ start, weight }],
    values: kept,
  });
  return { name: 'quantities at particles', passes: [...passes, { assignments }, writing] };
}

interface Groups {
  readonly reaches: readonly Reach[];
  readonly overlaps: readonly Overlap[];
  /** For each chunk, the number of its group. */
  readonly numbers: readonly number[];
}

/** Chunks share a table if one process holds them, and their tiles lie in one piece of the grid. */
function groupsOf(model: Model, { chunks, windows }: Layout): Groups {
  const groups = new Map<string, { number: number; rank: number; boxes: Box[] }>();
  const numbers = chunks.map(({ tile, rank }, at) => {
    const key = `${rank} ${homeOf(model, tile)}`;
    const group = groups.get(key) ?? { number: groups.size, rank, boxes: [] };
    groups.set(key, group);
    group.boxes.push(windows[at]);
    return group.number;
  });
  const reaches = [...groups.values()].map(({ rank, boxes }) => ({
    rank,
    box: model.tiling.hullOf(boxes),
  }));
  // Where all hold the whole grid, none needs another.
  const overlaps = overlapsOf(model, reaches).filter(
    ({ holder, owner }) => model.grid.pieces || holder === owner,
  );
  return { reaches, overlaps, numbers };
}

interface Plan extends Groups {
  /** By the number of their group. */
  readonly tables: ReadonlyMap<number, Table>;
  readonly mail: Mail;
  readonly run: ReturnType<Layout['runner']>;
}

export class Gather {
  readonly kernel: Kernel;
  readonly width: number;
  private readonly routines: Routines;
  private readonly work: TableWork;

  constructor(
    private readonly model: Model,
    quantities: readonly Expr[],
  ) {
    this.kernel = tabulation(model, quantities);
    this.width = rowWidth(quantities.length);
    this.routines = new Routines(model.grid, this.kernel);
    this.work = new TableWork(model.grid);
  }

  /** Brings the tables up to date with the state that the domain shows. All processes take part. */
  fill(layout: Layout, scalars: Scalars): void {
    const plan = this.planFor(layout);
    const { mail, run } = plan;
    this.routines.set(scalars);
    run(this.model.grid.current.address, () => this.tabulating(plan));
    mail.exchange();
    if (mail.incoming.size === 0) return;
    run('arrivals', () =>
      [...mail.incoming].map(([overlap, rows]) => [
        this.work.call('copy', overlap.box, targetOf(plan, overlap), rows),
      ]),
    );
  }

  tableOf(layout: Layout, { number }: Held): Table {
    const { tables, numbers } = this.planFor(layout);
    return tables.get(numbers[number]) as Table;
  }

  private planFor(layout: Layout): Plan {
    return layout.once(this, () => {
      const { model, width } = this;
      const { crew } = model.grid;
      const groups = layout.once(groupsOf, () => groupsOf(model, layout));
      const tables = groups.reaches.flatMap(({ rank, box }, at) =>
        rank === crew.rank ? [[at, tableOn(layout, box, width)] as const] : [],
      );
      const mail = new Mail(crew, layout, groups.overlaps, { width, sender: 'owner' });
      return { ...groups, tables: new Map(tables), mail, run: layout.runner() };
    });
  }

  private tabulating(plan: Plan): Job[] {
    const { mesh, crew, engine, current } = this.model.grid;
    const own = plan.overlaps.filter(({ owner }) => owner === crew.rank);
    return own.flatMap((overlap, at) => {
      const table = plan.mail.outgoing.get(overlap) ?? targetOf(plan, overlap);
      const routine = this.routines.numbered(at, scalarsOf(GATHERED, table));
      return tiles(overlap.box, engine.threads).map((tile) => {
        const arrays = {
          [STATE]: mesh.block.view(current, tile.lower),
          [GATHERED]: tableView(table.storage),
        };
        return [{ routine, size: sizeOf(tile), origin: tile.lower, arrays }];
      });
    });
  }
}

const targetOf = ({ tables }: Plan, { reach, shift }: Overlap): Table =>
  shifted(tables.get(reach) as Table, shift);
