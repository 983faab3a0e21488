/** Finds the fields that are given on each slice of a one-dimensional grid, by `dx` or `outermost`. */
import { InputError, type StageHook, type System } from '@lapse/core';
import {
  entry,
  span,
  stencilWeights,
  type ArrayView,
  type Batch,
  type Call,
  type Kernel,
  type Storage,
} from '@lapse/kernels';
import { linear, multiply, symbol, type Expr } from '@lapse/tensor';
import { extrapolationKernel, inwardArray } from '../blocks/ghost-kernels.js';
import { latticeScalars, RESULT, STATE } from '../blocks/scheme.js';
import type { Mesh } from './mesh.js';
import type { GridState } from './state.js';

/** The weights that integrate the polynomial through the nodes from one place to another. */
function quadratureWeights(nodes: readonly number[], from: number, to: number): number[] {
  let factor = 1;
  const terms = nodes.map((_, order) => {
    factor *= (to - from) / (order + 1);
    return stencilWeights(nodes, order, from).map((weight) => weight * factor);
  });
  return nodes.map((_, at) => terms.reduce((total, term) => total + term[at], 0));
}

const combination = (weights: readonly number[], valueAt: (n: number) => Expr): Expr =>
  linear(weights.map((weight, n) => [weight, valueAt(n)]));

/** Points are visited in order, one at a time, so a value may depend on the one before. */
const sequential = (name: string, value: Expr): Kernel => ({
  name,
  strided: true,
  passes: [{ assignments: [[entry(RESULT, 0), value]] }],
});

export class SliceIntegrals implements StageHook {
  readonly kernels: Kernel[];
  private readonly sources: Kernel[];
  private readonly shared: Record<'extrapolate' | 'first' | 'accumulate' | 'spread', Kernel>;
  private readonly batches = new Map<Storage, { batch: Batch; setTime(time: number): void }>();
  /** Points on each side of an interval that its quadrature uses. */
  private readonly reach: number;

  constructor(
    private readonly mesh: Mesh,
    private readonly equations: System['sliceEquations'],
    private readonly state: () => GridState,
  ) {
    const { scheme, options } = mesh;
    if (scheme.axes.join() !== '0' || options.stretch[0] || options.offset[0] % 1 !== 0.5) {
      throw new InputError(
        `${equations[0].name} is an integral along x, so it needs an evenly spaced, cell-centred line from 0`,
      );
    }
    this.reach = options.order / 2;
    const nodes = span(-this.reach, this.reach - 1);
    const spacing = symbol('spacing0');
    const near = (n: number): Expr => entry(STATE, 0, [nodes[n], 0, 0]);
    const rise = (from: number): Expr =>
      multiply(spacing, combination(quadratureWeights(nodes, from, 0), near));
    this.shared = {
      extrapolate: extrapolationKernel(1, options.order + 1),
      first: sequential('first integral', rise(-0.5)),
      accumulate: sequential(
        'integral',
        linear([
          [1, entry(RESULT, 0, [-1, 0, 0])],
          [1, rise(-1)],
        ]),
      ),
      spread: sequential(
        'outermost',
        combination(stencilWeights(nodes, 0, -0.5), (n) => entry(STATE, n)),
      ),
    };
    this.sources = equations.map(({ name, value }) => scheme.evaluationKernel(name, [value]));
    this.kernels = [...this.sources, ...Object.values(this.shared)];
  }

  start(time: number): void {
    const state = this.state();
    const planned = this.batches.get(state.current) ?? this.plan(state);
    this.batches.set(state.current, planned);
    planned.setTime(time);
    if (!planned.batch.run()) state.requireFinite(time);
  }

  afterStage(_: unknown, time: number): void {
    this.start(time);
  }

  private plan(state: GridState): { batch: Batch; setTime(time: number): void } {
    const { engine, current } = state;
    const { block, scheme, options } = this.mesh;
    const { reach } = this;
    const points = block.box.upper[0];
    const routineOf = (kernel: Kernel): Call['routine'] =>
      engine.routine(kernel, latticeScalars(options));
    const [extrapolate, first, accumulate, spread] = Object.values(this.shared).map(routineOf);
    const sources = this.sources.map(routineOf);
    const storage = engine.allocate(points + 2 * reach);
    const source = (at: number): ArrayView => ({
      storage,
      start: reach + at,
      strides: [1, 1, 0, 0],
    });
    const call = (routine: Call['routine'], length: number, arrays: Call['arrays']): Call => ({
      routine,
      size: [length, 1, 1],
      arrays,
    });

    const extend = span(1, reach).flatMap((layer) =>
      [
        [-layer, 1],
        [points - 1 + layer, -1],
      ].map(([at, inwards]) => {
        const known = span(1, options.order + 1).map((n) => [
          inwardArray(n),
          source(at + n * inwards),
        ]);
        return call(extrapolate, 1, { [RESULT]: source(at), ...Object.fromEntries(known) });
      }),
    );
    const calls = this.equations.flatMap(({ name, kind }, at) => {
      const target = (index: number): ArrayView => ({
        storage: current,
        start: block.indexOf(scheme.slotOf(name), index, 0, 0),
        strides: block.strides,
      });
      const atFace: ArrayView = { ...source(points - reach), strides: [1, 0, 0, 0] };
      const finish =
        kind === 'outermost'
          ? [call(spread, points, { [STATE]: atFace, [RESULT]: target(0) })]
          : [
              call(first, 1, { [STATE]: source(0), [RESULT]: target(0) }),
              call(accumulate, points - 1, { [STATE]: source(1), [RESULT]: target(1) }),
            ];
      return [
        call(sources[at], points, { [STATE]: block.view(current, [0, 0, 0]), [RESULT]: source(0) }),
        ...extend,
        ...finish,
      ];
    });
    const ghosts = state.phases(current, () => []).flat(2);
    return {
      batch: engine.batch([[...calls, ...ghosts]]),
      setTime: (t) => sources.forEach((routine) => routine.set({ t })),
    };
  }
}
