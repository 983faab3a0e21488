/** Expressions in the fields, at all points: derivatives by matrices, then one kernel of algebra. */
import { InputError } from '@lapse/core';
import { entry, lowPart, type Call, type Kernel, type Routine, type Strides } from '@lapse/kernels';
import { doubles } from '@lapse/numerics';
import {
  coordinates,
  field,
  memoised,
  multiply,
  nodesOf,
  rewriter,
  substituteFields,
  sum,
  TIME_AXIS,
  ZERO,
  type Expr,
  type ExprOf,
  type Rewrite,
} from '@lapse/tensor';
import type { Layout } from '../layout.js';
import { linearise } from '../symbolic/linearise.js';
import { tabulate } from '../symbolic/tabulate.js';
import type { Vectors } from './diagonals.js';
import { write, type Buffer, type Precision, type View } from './machine.js';
import type { Operators } from './operators.js';

type Leaf = ExprOf<'field'>;

const ALGEBRAIC = ['reciprocal', 'sqrt', 'abs', 'min', 'max', 'less', 'advect'];

/** The degree in the fields, as the expression is written; 2 stands for anything that is not linear. */
const degreeOf: (node: Expr) => number = memoised((node) => {
  const degrees = node.args.map(degreeOf);
  if (node.op === 'field') return 1;
  if (node.op === 'product' || (node.op === 'call' && node.name === 'advect'))
    return Math.min(2, degrees[0] + degrees[1]);
  const highest = Math.max(0, ...degrees);
  return node.op === 'call' && highest > 0 ? 2 : highest;
});

/** Gives each field of a linear expression one coefficient, within which singular terms can cancel. */
function collected(expr: Expr): Expr {
  if (degreeOf(expr) > 1) return expr;
  const terms = linearise([expr]);
  const source = substituteFields(() => ZERO)(expr);
  return sum([source, ...terms.map(({ coefficient, leaf }) => multiply(coefficient, leaf))]);
}

/** The leaf whose derivative this one is: along y if it has any, and otherwise once along x. */
const parentOf = ({ name, derivative: [p, q] }: Leaf): Leaf =>
  field(name, [q > 0 ? p : p - 1, 0, 0, 0]) as Leaf;

export class Evaluation {
  readonly kernel: Kernel;
  /** Derivatives, each after its parent. */
  private readonly slopes: Leaf[] = [];
  /** Functions of position, which are worked out once. */
  private readonly tables: Expr[] = [];
  private readonly lowered: Rewrite;
  private opened?: { operators: Operators; routine: Routine; slopes: Buffer; tables: Buffer };

  /** The expressions must have been reduced by the layout. */
  constructor(
    private readonly layout: Layout,
    exprs: readonly Expr[],
    precision: Precision,
    /** Those of the state that it reads. */
    private readonly components: readonly string[] = layout.components,
  ) {
    const varies: (node: Expr) => boolean = memoised(
      (node) =>
        node.op === 'field' ||
        node.op === 'element' ||
        node === coordinates[TIME_AXIS] ||
        node.args.some(varies),
    );
    this.lowered = rewriter((node) => {
      if (node.op === 'field') return entry(...this.placeOf(node));
      return node.op === 'constant' || varies(node)
        ? undefined
        : entry('tables', this.tables.push(node) - 1);
    });
    const values = this.lower(exprs.map(collected));
    const beyond = nodesOf(values).find(
      (node) => node.op === 'call' && !ALGEBRAIC.includes(node.name),
    );
    if (beyond?.op === 'call' && precision !== 'double')
      throw new InputError(
        `in double-double, ${beyond.name} can be taken of position, but not of fields or time`,
      );
    const assignments = values.map((value, at) => [entry('result', at), value] as const);
    this.kernel = { name: 'algebra', precision, passes: [{ assignments }] };
  }

  /** Turns expressions into entries of the `views`. Other kernels can use it too, before `open`. */
  lower(exprs: readonly Expr[]): Expr[] {
    const known = this.tables.length;
    const values = exprs.map((expr) => this.lowered(expr));
    tabulate(doubles, this.tables.slice(known), this.layout.xs, this.layout.ys);
    return values;
  }

  /** Values for each point that `open` allocates. */
  get storage(): number {
    return this.slopes.length + this.tables.length;
  }

  open(operators: Operators): void {
    const { machine, line } = operators;
    const { points, ys } = this.layout;
    const [slopes, tables] = [this.slopes, this.tables].map(({ length }) =>
      machine.allocate(length * points),
    );
    tabulate(machine.numbers, this.tables, line.nodes, ys)
      .flat()
      .forEach((value, at) => write(tables, at, value));
    const routine = machine.engine.routine(this.kernel, { [lowPart('t')]: 0 });
    this.opened = { operators, routine, slopes, tables };
  }

  setTime(time: number): void {
    this.opened?.routine.set({ t: time });
  }

  calls(state: Buffer, result: Buffer): Call[] {
    const { operators, routine, slopes } = this.parts;
    const { points, isOdd } = this.layout;
    const buffers = { state, slopes };
    const vectorsOf = (leaf: Leaf): Vectors => {
      const [array, slot] = this.placeOf(leaf);
      return [buffers[array], slot * points];
    };
    const derivatives = this.slopes.flatMap((leaf) => {
      const [from, to, times] = [vectorsOf(parentOf(leaf)), vectorsOf(leaf), leaf.derivative[1]];
      return times > 0
        ? operators.alongY(times, isOdd(leaf), from, to)
        : operators.alongX(from, to);
    });
    const views = this.views(state, result, 0, [points, 1, 0, 0]);
    return [...derivatives, operators.machine.call(routine, [points, 1, 1], views)];
  }

  views(state: Buffer, result: Buffer, start: number, strides: Strides): Record<string, View> {
    const { slopes, tables } = this.parts;
    const buffers = Object.entries({ state, slopes, tables, result });
    return Object.fromEntries(buffers.map(([name, buffer]) => [name, [buffer, start, strides]]));
  }

  private get parts(): NonNullable<Evaluation['opened']> {
    if (!this.opened) throw new Error('the domain is not open yet');
    return this.opened;
  }

  private placeOf(leaf: Leaf): [array: 'state' | 'slopes', slot: number] {
    if (leaf === field(leaf.name)) return ['state', this.components.indexOf(leaf.name)];
    if (!this.slopes.includes(leaf)) {
      this.placeOf(parentOf(leaf));
      this.slopes.push(leaf);
    }
    return ['slopes', this.slopes.indexOf(leaf)];
  }
}
