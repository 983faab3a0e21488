/** Turns expressions at a particle into a kernel, and into a table of what it reads from the grid. */
import { reduceFields, transformation, type Portion } from '@lapse/grids/internal';
import {
  entry,
  scratch,
  tablePass,
  type Assignment,
  type Pass,
  type TableAccess,
} from '@lapse/kernels';
import {
  add,
  coordinates,
  field,
  linear,
  memoised,
  multiply,
  rewriter,
  splitCoefficient,
  substituteFields,
  type Expr,
  type Rewrite,
} from '@lapse/tensor';
import { GATHERED } from './gather.js';
import { inLayers } from './layers.js';
import { ParticleKernel } from './particle-kernel.js';
import type { Lattice, Placement } from './placement.js';
import { POSITION_NAMES, type Laws } from './species.js';
import { cornersIn } from './tables.js';
import type { Tiling } from './tiling.js';

/** The arrays of the particles' moving and fixed components. */
export const [MOVING, FIXED] = ['moving', 'fixed'];

export interface Model {
  readonly grid: Portion;
  readonly lattice: Lattice;
  readonly tiling: Tiling;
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
    const { laws, lattice, grid } = model;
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
    const { reduce } = reduceFields(grid.mesh.scheme.fields, grid.mesh.options.symmetry);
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

  /** The corners of the particle's cell. If it is `fenced`, a cell beyond the table makes the run false. */
  rowsIn(table: string, values: number, fenced = false): TableAccess['rows'] {
    const { index, weights } = this.place;
    return cornersIn(this.model.lattice, { table, values, fenced }, index).map((start, at) => ({
      start: this.store(start),
      weight: this.store(weights[at]),
    }));
  }

  /** To be called once, with the passes that use what has been lowered. */
  finish(name: string, passes: readonly Pass[]): ParticleKernel {
    const values = [...this.quantities.values()];
    const gathering =
      values.length > 0
        ? [
            tablePass({
              kind: 'read',
              table: GATHERED,
              rows: this.rowsIn(GATHERED, values.length),
              values,
            }),
          ]
        : [];
    const whole = { assignments: this.placing };
    const isStretched = this.model.lattice.options.stretch.some(Boolean);
    // Only there are the chains so long that the extra passes pay.
    const placing = isStretched ? inLayers(whole, () => this.nextScratch()) : [whole];
    const kernel = { name, passes: [...placing, ...gathering, ...passes] };
    return new ParticleKernel(this.model, kernel, [...this.quantities.keys()]);
  }

  private readonly store = memoised((value: Expr): Expr => {
    const slot = this.nextScratch();
    this.placing.push([slot, value]);
    return slot;
  });

  private readonly keep = (value: Expr): Expr => {
    const [coefficient, rest] = splitCoefficient(value);
    return rest.args.length > 0 ? multiply(coefficient, this.store(rest)) : value;
  };
}
