/** Fills boxes of one block by interpolation at arbitrary places in another. */
import {
  entry,
  POSITION,
  scratch,
  span,
  stencilWeights,
  tablePass,
  tableView,
  type Assignment,
  type Call,
  type Engine,
  type Job,
  type Kernel,
  type Routine,
  type Storage,
  type Triple,
} from '@lapse/kernels';
import { add, multiply, sum, symbol, type Expr } from '@lapse/tensor';
import type { Block } from '../blocks/block.js';
import { AXES, forEachPoint, pointsIn, sizeOf, type Box } from '../blocks/box.js';
import { RESULT, STATE } from '../blocks/scheme.js';
import type { StoredComponent } from '../geometry/symmetry.js';

/** For each point: where its stencil starts, then its weights along x, y and z. */
const STENCIL = 'stencil';
/** For each point and component, the sign that symmetry gives it. */
const SIGN = 'sign';

/** The kernel's y counts the components. Each reads `width`² short rows of the source. */
export function gatherKernel(width: number): Kernel {
  const nodes = span(0, width - 1);
  const weight = (axis: number, n: number): Expr => entry(STENCIL, 1 + axis * width + n);
  const corner = add(entry(STENCIL, 0), multiply(POSITION[1], symbol('componentStride')));
  const assignments: Assignment[] = [];
  const keep = (value: Expr): Expr => {
    const slot = scratch(width + assignments.length);
    assignments.push([slot, value]);
    return slot;
  };
  const rows = nodes.flatMap((k) =>
    nodes.map((j) => ({
      start: keep(add(corner, add(multiply(j, symbol('yStride')), multiply(k, symbol('zStride'))))),
      weight: keep(multiply(weight(1, j), weight(2, k))),
    })),
  );
  const values = nodes.map(scratch);
  const total = sum(nodes.map((i) => multiply(weight(0, i), values[i])));
  return {
    name: 'gather',
    passes: [
      { assignments },
      tablePass({ kind: 'read', table: STATE, rows, values }),
      { assignments: [[entry(RESULT, 0), multiply(entry(SIGN, 0), total)]] },
    ],
  };
}

export interface Destination {
  readonly box: Box;
  /** Where in the source a point lies, and the changes of sign that carry it from there. */
  locate(index: Triple): { index: Triple; signs: Triple };
}

export interface GatherPlan {
  readonly kernel: Kernel;
  readonly width: number;
  readonly components: readonly StoredComponent[];
  readonly source: Block;
  readonly target: Block;
  readonly destinations: readonly Destination[];
}

export const gatherBytes = ({ destinations, width, components }: GatherPlan): number =>
  destinations.reduce((total, { box }) => total + pointsIn(box), 0) *
  (1 + 3 * width + components.length) *
  Float64Array.BYTES_PER_ELEMENT;

export class Gather {
  private readonly routine: Routine;
  private readonly tables: Storage[];

  constructor(
    engine: Engine,
    private readonly plan: GatherPlan,
  ) {
    const [componentStride, , yStride, zStride] = plan.source.strides;
    this.routine = engine.routine(plan.kernel, { componentStride, yStride, zStride });
    this.tables = plan.destinations.map((destination) => this.tabulate(engine, destination));
  }

  jobs(source: Storage, target: Storage): Job[] {
    const { destinations, components, width, target: block } = this.plan;
    const [pitch, , , zStride] = block.strides;
    return destinations.flatMap(({ box }, at) => {
      const [[nx, ny, nz], count, storage] = [sizeOf(box), pointsIn(box), this.tables[at]];
      const [i, j, k] = box.lower;
      return span(0, ny - 1).map((row): Call[] => {
        const signs = (1 + 3 * width) * count + row * nx;
        const arrays: Call['arrays'] = {
          [STATE]: tableView(source),
          [STENCIL]: { storage, start: row * nx, strides: [count, 1, 0, nx * ny] },
          [SIGN]: { storage, start: signs, strides: [0, 1, count, nx * ny] },
          [RESULT]: { ...block.view(target, [i, j + row, k]), strides: [0, 1, pitch, zStride] },
        };
        return [{ routine: this.routine, size: [nx, components.length, nz], arrays }];
      });
    });
  }

  private tabulate(engine: Engine, { box, locate }: Destination): Storage {
    const { width, components, source } = this.plan;
    const count = pointsIn(box);
    const table = engine.allocate((1 + 3 * width + components.length) * count);
    const nodes = span(0, width - 1);
    let point = 0;
    forEachPoint(box, (...own) => {
      const { index, signs } = locate(own);
      const [i, j, k] = index.map((at) => Math.floor(at) + 1 - width / 2);
      const entries = [
        source.indexOf(0, i, j, k),
        ...[i, j, k].flatMap((first, a) => stencilWeights(nodes, 0, index[a] - first)),
        ...components.map(({ parity }) =>
          AXES.reduce<number>((sign, a) => (signs[a] < 0 ? sign * parity[a] : sign), 1),
        ),
      ];
      entries.forEach((value, n) => (table.values[n * count + point] = value));
      point++;
    });
    return table;
  }
}
