/** Plans the calls that carry values between levels. */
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
} from '@lapse/kernels';
import { multiply, sum, symbol } from '@lapse/tensor';
import { intersect, pointsIn, sizeOf, type Box } from '../blocks/box.js';
import { RESULT, STATE, type Scheme } from '../blocks/scheme.js';
import { viewerIn, type Copier, type Source, type Viewer } from './copier.js';
import type { Image } from './frame.js';
import { halves, sameBox } from './region.js';
import { routeTo, runsOf, type Methods, type Resampling, type Route } from './resampling.js';

/** A level's state, as far as this process has it. */
export interface Origin {
  readonly sources: readonly Source[];
  readonly images: readonly Image[];
}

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
  /** The component with which each point of a packed array starts. */
  private readonly first: number;
  private readonly blending: Kernel;
  private readonly routines = new Map<Kernel, Routine>();
  private readonly blends = new Map<readonly number[], Scalars>();
  private workspaces?: Workspace[];
  private engine!: Engine;

  /** `states` is the number of arrays that `blend` adds up. */
  constructor(
    private readonly scheme: Scheme,
    readonly copier: Copier,
    methods: Methods,
    states: number,
  ) {
    const slots = copier.slots ?? span(0, scheme.components.length - 1);
    this.first = Math.min(...slots);
    const length = Math.max(...slots) + 1 - this.first;
    ({ prolongation: this.prolongation, restriction: this.restriction } = methods);
    this.packed = 4 * Math.ceil(length / 4);
    this.blending = blendingKernel(states);
    this.kernels = [
      ...copier.kernels,
      this.blending,
      this.prolongation.kernel,
      ...this.prolongation.singles,
      this.restriction.kernel,
    ];
  }

  open(engine: Engine): void {
    this.engine = engine;
    this.copier.open(engine);
  }

  /** Routes to what `reach` has of a box, each small enough for a workspace. */
  routes(target: Box, method: Resampling, reach: Box): Route[] {
    const { axes } = this.scheme;
    const part = intersect(target, reach);
    if (pointsIn(part) === 0) return [];
    const route = routeTo(target, method, axes);
    if (route.boxes.some((box) => pointsIn(box) > WORKSPACE_POINTS))
      return halves(target).flatMap((half) => this.routes(half, method, reach));
    return [sameBox(part, target) ? route : routeTo(part, method, axes, route.axes)];
  }

  /** The points of the other level from which a box is found. */
  sourceOf(target: Box, method: Resampling): Box {
    return routeTo(target, method, this.scheme.axes).boxes[0];
  }

  /** Deals tasks out to jobs, each of which has a workspace to itself. */
  share<Task>(tasks: readonly Task[], plan: (task: Task, workspace: Workspace) => Call[]): Job[] {
    const { engine, first, packed } = this;
    const length = engine.threads > 1 ? JOBS_PER_THREAD * engine.threads : 1;
    const workspaces = (this.workspaces ??= Array.from({ length }, () =>
      [0, 1].map(() => ({
        storage: engine.allocate(first + WORKSPACE_POINTS * packed),
        start: first,
      })),
    ));
    return workspaces
      .slice(0, tasks.length)
      .map((workspace, job) =>
        tasks.flatMap((task, at) => (at % workspaces.length === job ? plan(task, workspace) : [])),
      );
  }

  /** Packs the points from which a route starts. */
  fetch({ boxes: [box] }: Route, { sources, images }: Origin, to: Place): Call[] {
    return this.copier.gather(sources, box, this.viewer(to, box), images);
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
    return [...passes, this.copier.copy(result, target(lower), sizeOf(route.target))];
  }

  /** The whole of a route. */
  carry(route: Route, origin: Origin, workspace: Workspace, target: Viewer): Call[] {
    return [
      ...this.fetch(route, origin, workspace[0]),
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

  private viewer(place: Place, box: Box): Viewer {
    const [nx, ny] = sizeOf(box);
    const strides = [1, this.packed, this.packed * nx, this.packed * nx * ny] as const;
    return viewerIn({ ...place, start: place.start - this.first, strides }, box);
  }

  private routine(kernel: Kernel): Routine {
    let routine = this.routines.get(kernel);
    if (!routine) this.routines.set(kernel, (routine = this.engine.routine(kernel)));
    return routine;
  }
}
