/** One end of the line, with the fields that live on it and the penalties that they give. */
import { blaming, InputError, type ChosenPenalty, type RHS, type System } from '@lapse/core';
import { entry, type Call, type Kernel, type Routine } from '@lapse/kernels';
import { doubles } from '@lapse/numerics';
import {
  add,
  constant,
  coordinates,
  divide,
  element,
  field,
  leavesOf,
  rewriter,
  TIME_AXIS,
  ZERO,
  type Expr,
  type ExprOf,
} from '@lapse/tensor';
import { Line } from '../basis/line.js';
import { oddComponents, type Layout } from '../layout.js';
import { denseBand, Diagonals } from './diagonals.js';
import type { Evaluation } from './evaluation.js';
import type { Buffer, Machine, View } from './machine.js';

type Leaf = ExprOf<'field'>;

/** Its fields follow those of the grid in a state, from `start` on, each with y running fastest. */
export class End {
  readonly components: readonly string[];
  /** For the rates, and for the initial values. */
  readonly kernels: readonly Kernel[];
  /** The index of its points along x. */
  readonly place: number;
  private readonly odd: ReadonlySet<string>;
  /** Derivatives of its own fields along y. */
  private readonly slopes: Leaf[] = [];
  private opened?: { machine: Machine; routines: Routine[]; slopes: Buffer; matrices: Diagonals[] };
  private truncation?: { matrix: Diagonals; spare: Buffer };

  constructor(
    private readonly layout: Layout,
    private readonly interior: Evaluation,
    system: System,
    { condition, path }: ChosenPenalty,
    normal: 1 | -1,
    readonly start: number,
  ) {
    const scope = blaming(path, () => system.scope(condition.equations(normal)));
    this.components = scope.fields.flatMap(({ components }) => components.map(({ name }) => name));
    this.odd = blaming(path, () => oddComponents(scope.fields));
    this.place = normal > 0 ? layout.xs.length - 1 : 0;
    this.kernels = blaming(path, () => {
      const clash = this.components.find((name) => layout.components.includes(name));
      if (clash) throw new InputError(`${clash} is a field of both the boundary and the system`);
      scope.check(['dt', 'penalty', 'initial']);
      const response = system.responseTo(scope.equationsFor('penalty', system.fields));
      if (response.size === 0) throw new InputError('this boundary gives no penalty');
      return this.plan(response, scope.equationsFor('dt'), scope.equationsFor('initial'));
    });
  }

  get length(): number {
    return this.components.length * this.layout.ys.length;
  }

  open(machine: Machine): void {
    const { sphere, ys } = this.layout;
    const matrices = this.slopes.map(({ name, derivative }) => {
      const matrix = new Diagonals(machine, denseBand(ys.length));
      sphere
        ?.derivative(machine.numbers, derivative[1], this.odd.has(name))
        .forEach((row, j) => row.forEach((weight, k) => matrix.set(j, k, weight)));
      return matrix;
    });
    const routines = this.kernels.map((kernel) => machine.engine.routine(kernel));
    const slopes = machine.allocate(this.slopes.length * ys.length);
    this.opened = { machine, routines, slopes, matrices };
    if (sphere?.shape.spin !== 0 || this.odd.size === 0) return;
    const matrix = new Diagonals(machine, denseBand(ys.length));
    sphere
      .oddTruncation()
      .forEach((row, j) =>
        row.forEach((weight, k) => matrix.set(j, k, machine.numbers.of(weight))),
      );
    this.truncation = { matrix, spare: machine.allocate(ys.length) };
  }

  setTime(time: number): void {
    for (const routine of this.opened?.routines ?? []) routine.set({ t: time });
  }

  /** They follow the calls for the interior rates, whose derivatives and results they read. */
  calls(state: Buffer, result: Buffer, forInitialValues = false): Call[] {
    if (!this.opened) throw new Error('the domain is not open yet');
    const { machine, routines, slopes, matrices } = this.opened;
    const { xs, ys, points } = this.layout;
    const derivatives = this.slopes.flatMap(({ name }, at) =>
      matrices[at].apply(
        1,
        [state, this.start + this.components.indexOf(name) * ys.length],
        [slopes, at * ys.length],
        matrices[at].workspace(1),
      ),
    );
    const own = (buffer: Buffer, start: number): View => [buffer, start, [ys.length, 1, 0, 0]];
    const views = {
      ...this.interior.views(state, result, this.place, [points, xs.length, 0, 0]),
      own: own(state, this.start),
      ownSlopes: own(slopes, 0),
      ownRates: own(result, this.start),
    };
    const routine = routines[forInitialValues ? 1 : 0];
    const truncations = forInitialValues ? [] : this.truncate(result);
    return [...derivatives, machine.call(routine, [ys.length, 1, 1], views), ...truncations];
  }

  /** The harmonic that odd fields have to spare is cut off from the others, and so could grow freely. */
  private truncate(result: Buffer): Call[] {
    if (!this.truncation) return [];
    const { matrix, spare } = this.truncation;
    return [...this.odd].flatMap((name) => {
      const start = this.start + this.components.indexOf(name) * this.layout.ys.length;
      // The matrix is a projection, so it also serves to copy back.
      return [
        ...matrix.apply(1, [result, start], [spare, 0], matrix.workspace(1)),
        ...matrix.apply(1, [spare, 0], [result, start], matrix.workspace(1)),
      ];
    });
  }

  private plan(response: RHS, rates: RHS, initial: RHS): Kernel[] {
    const { layout, components } = this;
    const weight = new Line(doubles, layout.line).quadrature()[this.place];
    const rateOf = (name: string): Expr =>
      element('result', [layout.components.indexOf(name), 0, 0, 0]);
    const penalised = (name: string): Expr =>
      add(rateOf(name), divide(response.get(name) ?? ZERO, weight));
    if (leavesOf([...response.values()], 'field').some(({ derivative }) => derivative[TIME_AXIS]))
      throw new InputError('a penalty cannot hold time derivatives');
    const here = rewriter((node, rewrite) => {
      if (node === coordinates[0]) return constant(layout.xs[this.place]);
      if (node.op !== 'field') return undefined;
      if (node.derivative[TIME_AXIS] === 0)
        return components.includes(node.name) ? this.entryOf(node) : node;
      if (node === field(node.name, [0, 0, 0, 1]) && layout.components.includes(node.name))
        return rewrite(penalised(node.name));
      throw new InputError('on a boundary, dt can be taken once, and only of fields of the system');
    });
    const kernelOf = (name: string, sides: readonly (readonly [Expr, Expr])[]): Kernel => {
      const values = this.interior.lower(layout.reduce(sides.map(([, value]) => here(value))));
      const assignments = sides.map(([target], at) => [target, values[at]] as const);
      return { name, strided: true, passes: [{ assignments }] };
    };
    const missing = components.find((name) => !rates.has(name));
    if (missing) throw new InputError(`this boundary gives no equation for dt(${missing})`);
    return [
      kernelOf('end', [
        ...[...response.keys()].map((name) => [rateOf(name), penalised(name)] as const),
        ...components.map((name, at) => [entry('ownRates', at), rates.get(name) as Expr] as const),
      ]),
      kernelOf(
        'start',
        components.map((name, at) => [entry('own', at), initial.get(name) ?? ZERO] as const),
      ),
    ].filter(({ passes }) => passes[0].assignments.length > 0);
  }

  private entryOf(leaf: Leaf): Expr {
    const [alongX, alongY, alongZ] = leaf.derivative;
    if (alongX > 0) throw new InputError(`${leaf.name} lives on the boundary, so it has no d_x`);
    if (alongZ > 0 || (alongY > 0 && !this.layout.sphere)) return ZERO;
    if (alongY === 0) return entry('own', this.components.indexOf(leaf.name));
    if (alongY > 2) throw new InputError('this grid has at most second derivatives along y');
    if (!this.slopes.includes(leaf)) this.slopes.push(leaf);
    return entry('ownSlopes', this.slopes.indexOf(leaf));
  }
}
