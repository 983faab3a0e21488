/** Plans the calls that carry values between blocks, and between levels. */
import {
  entry,
  span,
  type ArrayView,
  type Call,
  type Engine,
  type Job,
  type Kernel,
  type Pass,
  type Routine,
  type Scalars,
  type Storage,
  type Triple,
} from '@lapse/kernels';
import { multiply, sum, symbol } from '@lapse/tensor';
import { AXES, intersect, pointsIn, sizeOf, triple, type Box } from '../blocks/box.js';
import { copyKernel, copyScalars } from '../blocks/ghost-kernels.js';
import { RESULT, STATE, type Scheme } from '../blocks/scheme.js';
import { imageOf } from './frame.js';
import type { Level } from './level.js';
import { halves } from './region.js';
import {
  prolongation,
  restriction,
  routeTo,
  runsOf,
  type Resampling,
  type Route,
} from './resampling.js';

/** An array's view from any of its points. */
export type Viewer = (corner: Triple) => ArrayView;

/** Where a packed array starts. */
export interface Place {
  readonly storage: Storage;
  readonly start: number;
}

/** Two packed arrays, which successive passes write in turn. */
export type Workspace = readonly Place[];

/** Points in a workspace's array, which should stay in cache. */
const WORKSPACE_POINTS = 6000;
const JOBS_PER_THREAD = 3;
/** Rows shorter than this are copied point by point, along a longer axis. */
const SHORT_ROW = 8;
const ROUND_OFF = 1e-14;

/** Early stages need only the first states, and reading the others would cost as much as using them. */
function blendingKernel(states: number): Kernel {
  const terms = span(0, states - 1).map((n) => multiply(symbol(`weight${n}`), entry(STATE, n)));
  const passes = terms.map((_, last): Pass => ({
    assignments: [[entry(RESULT, 0), sum(terms.slice(0, last + 1))]],
    when: symbol(`last${last}`),
  }));
  return { name: 'blend', passes };
}

export class Transfers {
  readonly prolongation: Resampling;
  readonly restriction: Resampling;
  readonly kernels: Kernel[];
  /** Doubles for each point of a packed array. */
  readonly packed: number;
  private readonly copies: Kernel[];
  private readonly blending: Kernel;
  private readonly routines = new Map<unknown, Routine>();
  private readonly blends = new Map<readonly number[], Scalars>();
  private workspaces: Workspace[] = [];
  private engine!: Engine;

  /** `states` is the number of arrays that `blend` adds up. */
  constructor(
    private readonly scheme: Scheme,
    states: number,
  ) {
    const { length } = scheme.components;
    // Two more points than the order keep second derivatives as accurate as the scheme's.
    const width = scheme.options.order + 2;
    this.prolongation = prolongation(width);
    this.restriction = restriction(width);
    this.packed = 4 * Math.ceil(length / 4);
    this.copies = [false, true].map((strided) => copyKernel(length, strided));
    this.blending = blendingKernel(states);
    this.kernels = [
      ...this.copies,
      this.blending,
      this.prolongation.kernel,
      ...this.prolongation.singles,
      this.restriction.kernel,
    ];
  }

  open(engine: Engine): void {
    this.engine = engine;
    const length = engine.threads > 1 ? JOBS_PER_THREAD * engine.threads : 1;
    this.workspaces = Array.from({ length }, () =>
      [0, 1].map(() => ({ storage: engine.allocate(WORKSPACE_POINTS * this.packed), start: 0 })),
    );
  }

  /** Routes to the parts of a box, each small enough for a workspace. */
  routes(target: Box, method: Resampling): Route[] {
    const route = routeTo(target, method, this.scheme.axes);
    if (route.boxes.every((box) => pointsIn(box) <= WORKSPACE_POINTS)) return [route];
    return halves(target).flatMap((half) => this.routes(half, method));
  }

  /** Deals tasks out to jobs, each of which has a workspace to itself. */
  share<Task>(tasks: readonly Task[], plan: (task: Task, workspace: Workspace) => Call[]): Job[] {
    const { workspaces } = this;
    return workspaces
      .slice(0, tasks.length)
      .map((workspace, job) =>
        tasks.flatMap((task, at) => (at % workspaces.length === job ? plan(task, workspace) : [])),
      );
  }

  viewer({ storage, start }: Place, box: Box): Viewer {
    const [nx, ny] = sizeOf(box);
    const strides = [1, this.packed, this.packed * nx, this.packed * nx * ny] as const;
    return (corner) => ({
      storage,
      strides,
      start: AXES.reduce<number>(
        (at, a) => at + (corner[a] - box.lower[a]) * strides[a + 1],
        start,
      ),
    });
  }

  /** Copies to a box whatever a level and its images have of it. */
  gather({ frame, patches }: Level, register: number, box: Box, target: Viewer): Call[] {
    return frame.images.flatMap((image) =>
      patches.flatMap(({ block, registers }) => {
        const part = intersect(imageOf(image, block.box), box);
        if (pointsIn(part) === 0) return [];
        const { directions, shift } = image;
        const original = triple((a) => (part.lower[a] - shift[a]) * directions[a]);
        const source = block.view(registers[register], original);
        return [this.copy(source, target(part.lower), sizeOf(part), directions)];
      }),
    );
  }

  /** Carries out one pass of a route. */
  pass({ method, axes, boxes }: Route, pass: number, from: Place, to: Place): Call[] {
    const [axis, before, after] = [axes[pass], boxes[pass], boxes[pass + 1]];
    const product = (some: number[]): number => some.reduce((total, n) => total * n, 1);
    // All that comes before the axis in memory is one row, and all that comes after it one loop.
    const row = this.packed * product(sizeOf(after).slice(0, axis));
    const repeats = product(sizeOf(after).slice(axis + 1));
    const viewOf = (
      { storage, start }: Place,
      first: number,
      step: number,
      box: Box,
    ): ArrayView => ({
      storage,
      start: start + first * row,
      strides: [row, 1, step * row, sizeOf(box)[axis] * row],
    });
    return runsOf(method, after.lower[axis], after.upper[axis]).map((run) => ({
      routine: this.routine(run.kernel),
      size: [row, run.groups, repeats],
      arrays: {
        [STATE]: viewOf(from, run.source, method.sourceStep, before),
        [RESULT]: viewOf(to, run.target, method.targetStep, after),
      },
    }));
  }

  /** Completes a route whose array after `done` passes is the workspace's first. */
  deliver(route: Route, done: number, workspace: Workspace, target: Viewer): Call[] {
    const after = (passes: number): Place => workspace[(passes - done) % 2];
    const count = route.axes.length;
    const passes = span(done, count - 1).flatMap((n) =>
      this.pass(route, n, after(n), after(n + 1)),
    );
    const { lower } = route.target;
    const result = this.viewer(after(count), route.boxes[count])(lower);
    return [...passes, this.copy(result, target(lower), sizeOf(route.target))];
  }

  /** The whole of a route, from a register of a level. */
  carry(
    route: Route,
    source: Level,
    register: number,
    workspace: Workspace,
    target: Viewer,
  ): Call[] {
    const [box] = route.boxes;
    return [
      ...this.gather(source, register, box, this.viewer(workspace[0], box)),
      ...this.deliver(route, 0, workspace, target),
    ];
  }

  /** Adds up packed arrays that lie `distance` apart, with the weights that were last set. */
  blend(from: Place, distance: number, box: Box, to: Place): Call {
    const strides = [distance, 1, 0, 0] as const;
    return {
      routine: this.routine(this.blending),
      size: [pointsIn(box) * this.packed, 1, 1],
      arrays: { [STATE]: { ...from, strides }, [RESULT]: { ...to, strides } },
    };
  }

  setWeights(weights: readonly number[]): void {
    if (!this.blends.has(weights)) {
      const last = weights.findLastIndex((weight) => Math.abs(weight) > ROUND_OFF);
      const scalars = weights.flatMap((weight, n) => [
        [`weight${n}`, weight],
        [`last${n}`, Number(n === last)],
      ]);
      this.blends.set(weights, Object.fromEntries(scalars));
    }
    this.routine(this.blending).set(this.blends.get(weights) as Scalars);
  }

  private copy(from: ArrayView, to: ArrayView, size: Triple, directions: Triple = [1, 1, 1]): Call {
    const inRows = from.strides[1] * directions[0] === 1 && to.strides[1] === 1;
    const strided = !inRows || size[0] < SHORT_ROW;
    const first = size[0] < SHORT_ROW ? size.indexOf(Math.max(...size)) : 0;
    const order = [first, ...AXES.filter((a) => a !== first)];
    const turned = (view: ArrayView, signs: Triple): ArrayView => ({
      ...view,
      strides: [view.strides[0], ...triple((n) => view.strides[order[n] + 1] * signs[order[n]])],
    });
    const mirrored = AXES.filter((a) => directions[a] < 0);
    return {
      routine: this.routine(this.copies[Number(strided)], mirrored, `${strided} ${mirrored}`),
      size: triple((n) => size[order[n]]),
      arrays: { [STATE]: turned(from, directions), [RESULT]: turned(to, [1, 1, 1]) },
    };
  }

  private routine(kernel: Kernel, mirrored?: number[], key: unknown = kernel): Routine {
    let routine = this.routines.get(key);
    if (!routine) {
      const scalars = mirrored && copyScalars(this.scheme.components, mirrored);
      this.routines.set(key, (routine = this.engine.routine(kernel, scalars)));
    }
    return routine;
  }
}
