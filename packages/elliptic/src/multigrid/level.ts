/** One level of multigrid: a second-order stencil at each point, with the boundaries folded in. */
import { Block, forEachPoint, RESULT, STATE, triple } from '@lapse/grids/internal';
import type { ArrayView, Engine, Routine, Triple } from '@lapse/kernels';
import { factorise, Matrix } from '@lapse/numerics';
import { shapeOf, widthOf, type Cells } from './cells.js';
import { geometryArray, neighboursOf } from './kernels.js';
import { moved, viewOf, type Phase } from './program.js';
import { tableAlong, type TransferRoutines } from './transfers.js';

/** What corrections obey at a face: `value` u + `slope` ∂u/∂n = 0. */
export type Closure = { readonly value: number; readonly slope: number } | 'periodic';

export type Sweep = 'start' | 'first' | 'second' | 'defect';

export interface LevelContext {
  readonly engine: Engine;
  readonly routines: TransferRoutines & Readonly<Record<Sweep | 'weights', Routine>>;
  readonly axes: readonly number[];
  /** By axis, the lower and the upper face. */
  readonly closures: readonly (readonly Closure[])[];
}

/** The arrays through which a level is used. The solution has ghost zones, which start as zeros. */
export interface LevelArrays {
  readonly source: ArrayView;
  readonly solution: ArrayView;
  /** As the kernel of the weights reads them. */
  readonly coefficients: readonly ArrayView[];
}

export const levelBlock = (shape: Triple, axes: readonly number[], components: number): Block =>
  new Block(
    { lower: [0, 0, 0], upper: shape },
    triple((a) => Number(axes.includes(a))),
    components,
  );

/**
 * For each cell: the weight of a neighbour in the first derivative. Then for each side its weight in
 * the second, whether it is a cell, and otherwise which multiple of this cell's value it holds.
 */
function geometryOf(cells: Cells, closures: readonly Closure[]): number[][] {
  return Array.from(cells.centres, (centre, n) => {
    const width = widthOf(cells, n);
    const sides = closures.map((closure, side) => {
      const neighbour: number | undefined = cells.centres[n + 2 * side - 1];
      const distance = neighbour === undefined ? width : Math.abs(neighbour - centre);
      if (neighbour !== undefined || closure === 'periodic') return [distance, 1, 0];
      const [mean, slope] = [(Math.abs(closure.value) * width) / 2, Math.abs(closure.slope)];
      return [distance, 0, (slope - mean) / (slope + mean)];
    });
    return [
      1 / (sides[0][0] + sides[1][0]),
      ...sides.flatMap(([distance, ...rest]) => [1 / (width * distance), ...rest]),
    ];
  });
}

export class Level {
  readonly arrays: LevelArrays;
  /** Holds every other sweep, and the defect. */
  readonly other: ArrayView;
  private readonly weights: ArrayView;
  private readonly size: Triple;

  constructor(
    private readonly context: LevelContext,
    private readonly cells: readonly Cells[],
    given?: LevelArrays,
  ) {
    const { engine, axes } = context;
    const allocate = (components = 1): ArrayView => {
      const block = levelBlock(this.size, axes, components);
      return viewOf(block, engine.allocate(block.length));
    };
    const count = 2 * axes.length + 1;
    this.size = shapeOf(cells);
    this.arrays = given ?? {
      source: allocate(),
      solution: allocate(),
      coefficients: Array.from({ length: count }, () => allocate()),
    };
    this.other = allocate();
    this.weights = allocate(count);
  }

  /** Derives the stencils from the coefficients. */
  discretisation(): Phase {
    const { engine, routines, axes, closures } = this.context;
    const arrays = Object.fromEntries([
      [RESULT, this.weights],
      ...this.arrays.coefficients.map((view, n) => [`coefficient${n}`, view]),
      ...axes.map((axis) => [
        geometryArray(axis),
        tableAlong(engine, axis, geometryOf(this.cells[axis], closures[axis])),
      ]),
    ]);
    return [{ routine: routines.weights, size: this.size, arrays }];
  }

  /** The `second` sweep leads from `other` to the solution, and the rest the opposite way. */
  sweep(kind: Sweep): Phase[] {
    const { other, weights, size } = this;
    const { source, solution } = this.arrays;
    const [from, to] = kind === 'second' ? [other, solution] : [solution, other];
    const arrays = { [STATE]: from, [RESULT]: to, source, weights };
    const sweep = [{ routine: this.context.routines[kind], size, arrays }];
    return kind === 'start' ? [sweep] : [this.wrap(from), sweep];
  }

  /** Factorises the stencils as they are, and returns what solves for the source as it will be. */
  directSolver(): () => void {
    const { size, weights, context } = this;
    const points: Triple[] = [];
    forEachPoint({ lower: [0, 0, 0], upper: size }, (...index) => points.push(index));
    const matrix = new Matrix(points.length, points.length);
    [[0, 0, 0], ...neighboursOf(context.axes)].forEach((offset, n) =>
      points.forEach((index, row) => {
        const [i, j, k] = triple((a) => {
          const at = index[a] + offset[a];
          if (context.closures[a][0] === 'periodic') return (at + size[a]) % size[a];
          return at >= 0 && at < size[a] ? at : NaN;
        });
        const column = i + size[0] * (j + size[1] * k);
        if (column >= 0)
          matrix.add(row, column, weights.storage.values[indexIn(weights, index, n)]);
      }),
    );
    const factors = factorise(matrix);
    const { source, solution } = this.arrays;
    const [from, to] = [source, solution].map((view) => points.map((at) => indexIn(view, at)));
    return () =>
      factors
        .solve(from.map((at) => source.storage.values[at]))
        .forEach((value, row) => (solution.storage.values[to[row]] = value));
  }

  /** Fills the ghost layer of periodic faces; on the others it stays zero. */
  private wrap(values: ArrayView): Phase {
    const { routines, axes, closures } = this.context;
    return axes
      .filter((axis) => closures[axis][0] === 'periodic')
      .flatMap((axis) => {
        const count = this.size[axis];
        const layer = (at: number): ArrayView => moved(values, [0, 0, 0].with(axis, at));
        return [-1, count].map((ghost) => {
          const first = layer((ghost + count) % count);
          const arrays = { first, second: first, weight: first, [RESULT]: layer(ghost) };
          const size = triple((a) => (a === axis ? 1 : this.size[a]));
          return { routine: routines.sets, size, arrays };
        });
      });
  }
}

const indexIn = ({ start, strides }: ArrayView, [i, j, k]: Triple, component = 0): number =>
  start + component * strides[0] + i * strides[1] + j * strides[2] + k * strides[3];
