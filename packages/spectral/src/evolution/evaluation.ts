/** Expressions in the fields, at all points: derivatives by matrices, then one kernel of algebra. */
import { InputError } from '@lapse/core';
import { entry, lowPart, type Call, type Kernel, type Routine } from '@lapse/kernels';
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
} from '@lapse/tensor';
import type { Layout } from '../layout.js';
import { hasFields, linearise } from '../symbolic/linearise.js';
import { tabulate } from '../symbolic/tabulate.js';
import type { Vectors } from './diagonals.js';
import { write, type Buffer, type Precision } from './machine.js';
import type { Operators } from './operators.js';

type Leaf = ExprOf<'field'>;

const ALGEBRAIC = ['reciprocal', 'sqrt', 'abs', 'min', 'max', 'less', 'advect'];

/** Gives each field of a linear expression one coefficient, within which singular terms can cancel. */
function collected(expr: Expr): Expr {
  const terms = linearise([expr]);
  const isSmooth = nodesOf([expr]).every(
    (node) => node.op !== 'call' || node.name === 'advect' || !hasFields([node]),
  );
  if (!isSmooth || hasFields(terms.map(({ coefficient }) => coefficient))) return expr;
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
  private opened?: { operators: Operators; routine: Routine; slopes: Buffer; tables: Buffer };

  /** The expressions must have been reduced by the layout. */
  constructor(
    private readonly layout: Layout,
    exprs: readonly Expr[],
    precision: Precision,
  ) {
    const varies: (node: Expr) => boolean = memoised(
      (node) => node.op === 'field' || node === coordinates[TIME_AXIS] || node.args.some(varies),
    );
    const lower = rewriter((node) => {
      if (node.op === 'field') return entry(...this.placeOf(node));
      return node.op === 'constant' || varies(node)
        ? undefined
        : entry('tables', this.tables.push(node) - 1);
    });
    const values = exprs.map((expr) => lower(collected(expr)));
    const beyond = nodesOf(values).find(
      (node) => node.op === 'call' && !ALGEBRAIC.includes(node.name),
    );
    if (beyond?.op === 'call' && precision !== 'double')
      throw new InputError(
        `in double-double, ${beyond.name} can be taken of position, but not of fields or time`,
      );
    tabulate(doubles, this.tables, layout.xs, layout.ys);
    const assignments = values.map((value, at) => [entry('result', at), value] as const);
    this.kernel = { name: 'algebra', precision, passes: [{ assignments }] };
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
    if (!this.opened) throw new Error('the domain is not open yet');
    const { operators, routine, slopes, tables } = this.opened;
    const { points } = this.layout;
    const buffers = { state, slopes, tables, result };
    const vectorsOf = (leaf: Leaf): Vectors => {
      const [array, slot] = this.placeOf(leaf);
      return [buffers[array], slot * points];
    };
    const derivatives = this.slopes.flatMap((leaf) => {
      const [from, to, times] = [vectorsOf(parentOf(leaf)), vectorsOf(leaf), leaf.derivative[1]];
      return times > 0 ? operators.alongY(times, from, to) : operators.alongX(from, to);
    });
    const views = Object.entries(buffers).map(([name, buffer]) => [
      name,
      [buffer, 0, [points, 1, 0, 0]],
    ]);
    return [
      ...derivatives,
      operators.machine.call(routine, [points, 1, 1], Object.fromEntries(views)),
    ];
  }

  private placeOf(leaf: Leaf): [array: 'state' | 'slopes', slot: number] {
    if (leaf === field(leaf.name)) return ['state', this.layout.components.indexOf(leaf.name)];
    if (!this.slopes.includes(leaf)) {
      this.placeOf(parentOf(leaf));
      this.slopes.push(leaf);
    }
    return ['slopes', this.slopes.indexOf(leaf)];
  }
}
