/** Turns expressions at a particle into a kernel, and into a table of what it reads from the grid. */
import {
  latticeScalars,
  reduceFields,
  sizeOf,
  STATE,
  tiles,
  transformation,
  type UniformDomain,
} from '@lapse/grids/internal';
import {
  entry,
  POSITION,
  rowWidth,
  scratch,
  stencilPasses,
  tablePass,
  tableView,
  type ArrayView,
  type Assignment,
  type Batch,
  type Call,
  type Kernel,
  type Pass,
  type Routine,
  type TableAccess,
} from '@lapse/kernels';
import {
  add,
  coordinates,
  field,
  linear,
  memoised,
  multiply,
  ONE,
  rewriter,
  splitCoefficient,
  substituteFields,
  ZERO,
  type Expr,
  type Rewrite,
} from '@lapse/tensor';
import type { Lattice, Placement } from './placement.js';
import { POSITION_NAMES, type Laws } from './species.js';

/** The arrays of the particles' moving and fixed components, and the table that they gather from. */
export const [MOVING, FIXED, GATHERED] = ['moving', 'fixed', 'gathered'];

export interface Model {
  readonly domain: UniformDomain;
  readonly lattice: Lattice;
  readonly laws: Laws;
}

/** Collects the passes of one kernel over particles. */
export class Program {
  readonly place: Placement;
  private readonly placing: Assignment[] = [];
  private readonly quantities = new Map<Expr, Expr>();
  private slots = 0;
  /** An expression at the particle's image on the grid, with tensors in the components there. */
  readonly lower: Rewrite;

  constructor(private readonly model: Model) {
    const { laws, lattice, domain } = model;
    const raw = lattice.place(POSITION_NAMES.map((name) => this.column(name)));
    this.place = {
      ...raw,
      folded: raw.folded.map(this.keep),
      matrix: raw.matrix.map((row) => row.map(this.keep)),
      determinant: this.keep(raw.determinant),
      inside: this.keep(raw.inside),
    };
    const { matrix, determinant, folded } = this.place;
    const transposed = matrix.map((_, a) => matrix.map((row) => row[a]));
    const toGrid = transformation(laws.fields, transposed, determinant);
    const stored = substituteFields((name) => this.column(name));
    const carried = new Set([...laws.moving, ...laws.fixed]);
    const contains = (isWanted: (name: string) => boolean): ((node: Expr) => boolean) => {
      const test: (node: Expr) => boolean = memoised((node) =>
        node.op === 'field' ? isWanted(node.name) : node.args.some(test),
      );
      return test;
    };
    const readsParticle = contains((name) => carried.has(name));
    const readsGrid = contains((name) => !carried.has(name));

    // The largest parts that need the grid alone are interpolated; known functions stay exact.
    const split = rewriter((node, rewrite) => {
      if (readsGrid(node) && !readsParticle(node)) {
        const [coefficient, quantity] = splitCoefficient(node);
        if (!this.quantities.has(quantity)) this.quantities.set(quantity, this.nextScratch());
        return multiply(coefficient, this.quantities.get(quantity) as Expr);
      }
      if (node.op === 'field')
        return folded[POSITION_NAMES.indexOf(node.name)] ?? stored(toGrid(node));
      if (node.op === 'symbol') return folded[coordinates.indexOf(node)];
      if (node.op !== 'sum' || !readsGrid(node)) return undefined;
      const terms = node.args.map((arg, at) => [node.weights[at], arg] as const);
      const own = terms.filter(([, arg]) => readsParticle(arg));
      const shared = linear(terms.filter((term) => !own.includes(term)));
      return add(node.offset, rewrite(shared), linear(own.map(([w, arg]) => [w, rewrite(arg)])));
    });
    const centred = rewriter((node, rewrite) =>
      node.op === 'call' && node.name === 'advect'
        ? multiply(...node.args.map(rewrite))
        : undefined,
    );
    const { reduce } = reduceFields(domain.mesh.scheme.fields, domain.mesh.options.symmetry);
    this.lower = (expr) => split(reduce(centred(expr)));
  }

  /** A component as it is stored, in `array` if it moves. */
  column(name: string, array = MOVING): Expr {
    const { moving, fixed } = this.model.laws;
    return moving.includes(name)
      ? entry(array, moving.indexOf(name))
      : entry(FIXED, fixed.indexOf(name));
  }

  /** Values for whole fields of the particles, in the components of space. */
  inSpace(values: ReadonlyMap<string, Expr>): Map<string, Expr> {
    const { matrix, determinant } = this.place;
    const carry = transformation(this.model.laws.fields, matrix, determinant);
    const lowered = substituteFields((name) => this.lower(values.get(name) as Expr));
    return new Map([...values.keys()].map((name) => [name, lowered(carry(field(name)))]));
  }

  nextScratch(): Expr {
    return scratch(this.slots++);
  }

  /** The corners of the particle's cell in a table whose first row is that of the lattice's `first`. */
  rowsIn(values: number, first: Expr = ZERO): TableAccess['rows'] {
    const { row, weights } = this.place;
    const width = rowWidth(values);
    return this.model.lattice.corners.map((corner, at) => ({
      start: this.store(
        linear([
          [width, row],
          [-width, first],
          [width, corner],
        ]),
      ),
      weight: this.store(weights[at]),
    }));
  }

  /** To be called once, with the passes that use what has been lowered. */
  finish(name: string, passes: readonly Pass[]): ParticleKernel {
    const values = [...this.quantities.values()];
    const gathering =
      values.length > 0
        ? [tablePass({ kind: 'read', table: GATHERED, rows: this.rowsIn(values.length), values })]
        : [];
    const kernel = { name, passes: [{ assignments: this.placing }, ...gathering, ...passes] };
    return new ParticleKernel(this.model, kernel, [...this.quantities.keys()]);
  }

  private readonly store = memoised((value: Expr): Expr => {
    const slot = this.nextScratch();
    this.placing.push([slot, value]);
    return slot;
  });

  private readonly keep = (value: Expr): Expr =>
    value.args.length > 0 ? this.store(value) : value;
}

function tabulation({ domain, lattice }: Model, quantities: readonly Expr[]): Kernel {
  const { scheme } = domain.mesh;
  const lowered = quantities.map((quantity) => scheme.lower(quantity));
  const { passes, values, nextScratch } = stencilPasses(lowered, scheme.differences);
  const row = multiply(rowWidth(values.length), lattice.rowAt(POSITION));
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

export class ParticleKernel {
  readonly kernels: readonly Kernel[];
  /** The doubles in its table. */
  readonly length: number;
  private opened?: { routines: Routine[]; table: ArrayView };
  /** By the address of the grid's register. */
  private readonly fills = new Map<number, Batch>();

  constructor(
    private readonly model: Model,
    kernel: Kernel,
    quantities: readonly Expr[],
  ) {
    this.kernels = quantities.length > 0 ? [kernel, tabulation(model, quantities)] : [kernel];
    this.length = model.lattice.rows * rowWidth(quantities.length);
  }

  /** Brings the table up to date with the state that the domain shows. */
  prepare(scalars: Readonly<Record<string, number>>): void {
    const { routines, table } = this.open();
    for (const routine of routines) routine.set(scalars);
    if (routines.length === 1) return;
    const { domain, lattice } = this.model;
    const { engine, current } = domain.state;
    const plan = (): Batch =>
      engine.batch(
        tiles(lattice.box, engine.threads).map((tile) => {
          const arrays = {
            [STATE]: domain.mesh.block.view(current, tile.lower),
            [GATHERED]: table,
          };
          return [{ routine: routines[1], size: sizeOf(tile), origin: tile.lower, arrays }];
        }),
      );
    const fill = this.fills.get(current.address) ?? plan();
    this.fills.set(current.address, fill);
    fill.run();
  }

  call(count: number, arrays: Call['arrays'], origin?: Call['origin']): Call {
    const { routines, table } = this.open();
    return {
      routine: routines[0],
      size: [count, 1, 1],
      origin,
      arrays: { ...arrays, [GATHERED]: table },
    };
  }

  private open(): { routines: Routine[]; table: ArrayView } {
    const { mesh, state } = this.model.domain;
    return (this.opened ??= {
      routines: this.kernels.map((each) =>
        state.engine.routine(each, latticeScalars(mesh.options)),
      ),
      table: tableView(state.engine.allocate(this.length)),
    });
  }
}
