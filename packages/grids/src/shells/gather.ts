/** Fills boxes of one block by interpolation at arbitrary places in another. */
import {
  entry,
  rowWidth,
  scratch,
  span,
  stencilWeights,
  tablePass,
  tableView,
  type Assignment,
  type Engine,
  type Job,
  type Kernel,
  type Routine,
  type Storage,
  type Strides,
  type Triple,
} from '@lapse/kernels';
import { add, multiply, sum, symbol, type Expr } from '@lapse/tensor';
import type { Block } from '../blocks/block.js';
import { AXES, cut, forEachPoint, pointsIn, sizeOf, triple, type Box } from '../blocks/box.js';
import { copyKernel, copyScalars } from '../blocks/ghost-kernels.js';
import { RESULT, STATE } from '../blocks/scheme.js';
import type { StoredComponent } from '../geometry/symmetry.js';

/** For each point: where its stencil starts, its weights along each axis, and its components' signs. */
const STENCIL = 'stencil';
const JOBS_PER_THREAD = 4;

const stencilLength = (width: number, components: number): number => 1 + 3 * width + components;

/** The source is first packed into a table, in which a point's components fill whole vectors. */
export function gatherKernels(width: number, components: number): [pack: Kernel, read: Kernel] {
  const nodes = span(0, width - 1);
  const weight = (axis: number, n: number): Expr => entry(STENCIL, 1 + axis * width + n);
  const assignments: Assignment[] = [];
  const keep = (value: Expr): Expr => {
    const slot = scratch(components + assignments.length);
    assignments.push([slot, value]);
    return slot;
  };
  const offsets = nodes.flatMap((k) => nodes.flatMap((j) => nodes.map((i) => [i, j, k])));
  const rows = offsets.map(([i, j, k]) => ({
    start: keep(
      add(entry(STENCIL, 0), sum([i, j, k].map((n, a) => multiply(n, symbol(`stride${a}`))))),
    ),
    weight: keep(multiply(weight(0, i), multiply(weight(1, j), weight(2, k)))),
  }));
  const values = span(0, components - 1).map(scratch);
  const results = values.map((value, slot): Assignment => [
    entry(RESULT, slot),
    multiply(weight(3, slot), value),
  ]);
  const access = tablePass({ kind: 'read', table: STATE, rows, values });
  const passes = [{ assignments }, access, { assignments: results }];
  return [copyKernel(components, true), { name: 'gather', passes }];
}

export interface Destination {
  readonly box: Box;
  /** Where in the source a point lies, and the changes of sign that carry it from there. */
  locate(index: Triple): { index: Triple; signs: Triple };
}

export interface GatherPlan {
  readonly kernels: readonly [pack: Kernel, read: Kernel];
  readonly width: number;
  readonly components: readonly StoredComponent[];
  readonly source: Block;
  /** The part of the source in which all stencils lie. */
  readonly reached: Box;
  readonly target: Block;
  readonly destinations: readonly Destination[];
}

export function gatherBytes({ destinations, reached, width, components }: GatherPlan): number {
  const points = destinations.reduce((total, { box }) => total + pointsIn(box), 0);
  const stencils = points * stencilLength(width, components.length);
  const table = pointsIn(reached) * rowWidth(components.length);
  return (stencils + table) * Float64Array.BYTES_PER_ELEMENT;
}

export class Gather {
  private readonly routines: Routine[];
  private readonly table: Storage;
  private readonly strides: Strides;
  private readonly stencils: Storage[];

  constructor(
    private readonly engine: Engine,
    private readonly plan: GatherPlan,
  ) {
    const { kernels, components, reached, destinations } = plan;
    const [[nx, ny], row] = [sizeOf(reached), rowWidth(components.length)];
    this.strides = [1, row, row * nx, row * nx * ny];
    this.table = engine.allocate(row * pointsIn(reached));
    this.routines = [
      engine.routine(kernels[0], copyScalars(components, [])),
      engine.routine(kernels[1], { stride0: row, stride1: row * nx, stride2: row * nx * ny }),
    ];
    this.stencils = destinations.map((destination) => this.tabulate(destination));
  }

  /** Batches to run in turn. */
  phases(source: Storage, target: Storage): Job[][] {
    const { plan, table, strides } = this;
    const [pack, read] = this.routines;
    const slabsOf = (box: Box): Box[] => cut(box, 2, JOBS_PER_THREAD * this.engine.threads);
    const packing = slabsOf(plan.reached).map((slab): Job => {
      const arrays = {
        [STATE]: plan.source.view(source, slab.lower),
        [RESULT]: { storage: table, start: this.placeOf(slab.lower), strides },
      };
      return [{ routine: pack, size: sizeOf(slab), arrays }];
    });
    const reading = plan.destinations.flatMap(({ box }, at) =>
      slabsOf(box).map((slab): Job => {
        const [nx, ny] = sizeOf(box);
        const start = (slab.lower[2] - box.lower[2]) * nx * ny;
        const dense: Strides = [pointsIn(box), 1, nx, nx * ny];
        const arrays = {
          [STATE]: tableView(table),
          [STENCIL]: { storage: this.stencils[at], start, strides: dense },
          [RESULT]: plan.target.view(target, slab.lower),
        };
        return [{ routine: read, size: sizeOf(slab), arrays }];
      }),
    );
    return [packing, reading];
  }

  private placeOf(index: Triple): number {
    const { lower } = this.plan.reached;
    return AXES.reduce<number>((at, a) => at + (index[a] - lower[a]) * this.strides[a + 1], 0);
  }

  private tabulate({ box, locate }: Destination): Storage {
    const { width, components } = this.plan;
    const count = pointsIn(box);
    const stencils = this.engine.allocate(stencilLength(width, components.length) * count);
    const nodes = span(0, width - 1);
    let point = 0;
    forEachPoint(box, (...own) => {
      const { index, signs } = locate(own);
      const first = triple((a) => Math.floor(index[a]) + 1 - width / 2);
      const entries = [
        this.placeOf(first),
        ...AXES.flatMap((a) => stencilWeights(nodes, 0, index[a] - first[a])),
        ...components.map(({ parity }) =>
          AXES.reduce<number>((sign, a) => (signs[a] < 0 ? sign * parity[a] : sign), 1),
        ),
      ];
      entries.forEach((value, n) => (stencils.values[n * count + point] = value));
      point++;
    });
    return stencils;
  }
}
