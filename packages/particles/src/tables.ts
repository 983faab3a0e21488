/**
 * Tables with a row of values for each point of a box, with x running fastest. Along a periodic axis
 * the box may reach across the face, but it holds no point twice.
 */
import { pointsIn, sizeOf, triple, type Box } from '@lapse/grids/internal';
import {
  entry,
  rowWidth,
  type ArrayView,
  type Call,
  type Engine,
  type Kernel,
  type Routine,
  type Scalars,
  type Storage,
} from '@lapse/kernels';
import { add, call, constant, multiply, subtract, symbol, ZERO, type Expr } from '@lapse/tensor';
import { remainder, type Lattice } from './placement.js';

export interface Table {
  readonly storage: Storage;
  /** Where its first row starts. */
  readonly start: number;
  readonly box: Box;
  /** The doubles in a row. */
  readonly width: number;
}

/** So far below zero that no other term of a row's start makes up for it. */
const BEYOND = -(2 ** 60);

export const tableOn = (memory: Pick<Engine, 'allocate'>, box: Box, width: number): Table => ({
  storage: memory.allocate(pointsIn(box) * width),
  start: 0,
  box,
  width,
});

function stridesOf({ box, width }: Table): [number, number, number] {
  const [nx, ny] = sizeOf(box);
  return [width, width * nx, width * nx * ny];
}

export const startOf = (table: Table, point: readonly number[]): number =>
  stridesOf(table).reduce(
    (at, stride, a) => at + stride * (point[a] - table.box.lower[a]),
    table.start,
  );

/** The same rows, for the points that lie `shift` further on. */
export const shifted = (table: Table, shift: readonly number[]): Table => ({
  ...table,
  box: {
    lower: triple((a) => table.box.lower[a] + shift[a]),
    upper: triple((a) => table.box.upper[a] + shift[a]),
  },
});

/** What a kernel has to be told of the table that it knows by this name. */
export function scalarsOf(name: string, table: Table): Scalars {
  const [size, strides] = [sizeOf(table.box), stridesOf(table)];
  const axes = table.box.lower.flatMap((lower, a) => [
    [`${name}.lower${a}`, lower],
    [`${name}.size${a}`, size[a]],
    [`${name}.stride${a}`, strides[a]],
  ]);
  return Object.fromEntries([[`${name}.start`, table.start], ...axes]);
}

const scalar = (table: string, name: string, axis: number): Expr =>
  symbol(`${table}.${name}${axis}`);

/** Where the row of a point starts. */
export const rowIn = (table: string, point: readonly Expr[]): Expr =>
  point.reduce(
    (start, at, a) =>
      add(start, multiply(scalar(table, 'stride', a), subtract(at, scalar(table, 'lower', a)))),
    symbol(`${table}.start`),
  );

/** Where the rows of a cell's corners start, in a table that has its storage to itself. */
export function cornersIn(
  lattice: Lattice,
  { table, values, fenced }: { table: string; values: number; fenced: boolean },
  index: readonly Expr[],
): Expr[] {
  // `origin` and `steps` are the same for all particles, so they are worked out in advance.
  let [first, origin, steps] = [ZERO, ZERO, [ZERO]];
  for (const a of lattice.axes) {
    const stride = a === 0 ? constant(rowWidth(values)) : scalar(table, 'stride', a);
    const [lower, size] = ['lower', 'size'].map((name) => scalar(table, name, a));
    if (lattice.isPeriodic(a)) {
      const points = lattice.mesh.whole.upper[a];
      const at = remainder(subtract(index[a], lower), points);
      const room = call('less', size, points, subtract(size, 1), points);
      const onwards = call('less', at, points - 1, stride, multiply(1 - points, stride));
      first = add(first, multiply(stride, at));
      if (fenced) first = call('less', at, room, first, BEYOND);
      steps = [...steps, ...steps.map((step) => add(step, onwards))];
      continue;
    }
    first = add(first, multiply(stride, index[a]));
    origin = subtract(origin, multiply(stride, lower));
    // Along the last axis, the ends of the storage are the fence.
    if (fenced && a !== lattice.axes.at(-1)) {
      const below = call('less', index[a], add(lower, size, -1), first, BEYOND);
      first = call('less', index[a], lower, BEYOND, below);
    }
    steps = [...steps, ...steps.map((step) => add(step, stride))];
  }
  return steps.map((step) => add(first, add(origin, step)));
}

const [TO, FROM] = ['to', 'from'];

const overRows = (name: string, value: Expr): Kernel => ({
  name,
  passes: [{ assignments: [[entry(TO, 0), value]] }],
});

export const TABLE_KERNELS = {
  clear: overRows('clearing', ZERO),
  copy: overRows('copying', entry(FROM, 0)),
  add: overRows('adding', add(entry(TO, 0), entry(FROM, 0))),
};

/** Plans calls that work on the rows of a box of points. */
export class TableWork {
  private readonly routines: Partial<Record<keyof typeof TABLE_KERNELS, Routine>> = {};

  constructor(private readonly grid: { readonly engine: Engine }) {}

  call(work: keyof typeof TABLE_KERNELS, box: Box, to: Table, from = to): Call {
    const view = (table: Table): ArrayView => {
      const [, y, z] = stridesOf(table);
      return { storage: table.storage, start: startOf(table, box.lower), strides: [0, 1, y, z] };
    };
    const [nx, ny, nz] = sizeOf(box);
    return {
      routine: (this.routines[work] ??= this.grid.engine.routine(TABLE_KERNELS[work])),
      size: [nx * to.width, ny, nz],
      arrays: { [TO]: view(to), [FROM]: view(from) },
    };
  }
}
