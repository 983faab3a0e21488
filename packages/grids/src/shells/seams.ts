/**
 * Fills the angular ghosts of the patches. A ghost row lies on a line of its neighbour's points,
 * so it takes an interpolation along one angle only, and whole rows at a time.
 */
import {
  entry,
  span,
  stencilWeights,
  type Assignment,
  type Call,
  type Engine,
  type Job,
  type Kernel,
  type Routine,
  type Storage,
  type Triple,
} from '@lapse/kernels';
import { multiply, sum, symbol } from '@lapse/tensor';
import { AXES, forEachPoint, grow, triple } from '../blocks/box.js';
import { copyScalars } from '../blocks/ghost-kernels.js';
import { RESULT, STATE } from '../blocks/scheme.js';
import { without } from '../refined/region.js';
import type { CubedSphere, Place } from './sphere.js';

const ON_POINT = 1e-8;
const JOBS_PER_THREAD = 4;

interface Row {
  readonly target: Triple;
  /** The first row of the stencil, which extends along `axis`. */
  readonly source: Triple;
  readonly axis: number;
  readonly weights: readonly number[];
  readonly mirrored: readonly number[];
}

/** The kernel's y runs along the stencil. */
function rowKernel(components: number, width: number): Kernel {
  const assignments = span(0, components - 1).map((slot): Assignment => {
    const terms = span(0, width - 1).map((n) =>
      multiply(symbol(`weight${n}`), entry(STATE, slot, [0, n, 0])),
    );
    return [entry(RESULT, slot), multiply(symbol(`sign${slot}`), sum(terms))];
  });
  return { name: 'seam', passes: [{ assignments }] };
}

export class Seams {
  readonly kernels: Kernel[];
  /** Mirror images come first, as the stencils of the others reach them. */
  private readonly rounds: Row[][] = [[], []];
  private readonly routines = new Map<string, Routine>();

  constructor(private readonly sphere: CubedSphere) {
    const { block, patches } = sphere;
    const [reach] = block.ghosts;
    this.kernels = [1, 2 * reach].map((width) => rowKernel(block.components, width));
    for (const patch of patches) {
      const layer = sphere.layers(patch, 0, 1);
      for (const ghosts of without([grow(layer, [0, reach, reach])], [layer])) {
        forEachPoint(ghosts, (...index) => {
          const { lower, upper } = patch.whole;
          const isImage = AXES.every((a) => lower[a] <= index[a] && index[a] < upper[a]);
          const place = sphere.locate(sphere.positionOf(patch, index));
          this.rounds[isImage ? 0 : 1].push(this.rowOf(index, place, isImage ? 1 : 2 * reach));
        });
      }
    }
  }

  /** Batches to run in turn. They cover the radial ghosts too, which must be filled. */
  phases(engine: Engine, state: Storage): Job[][] {
    const count = JOBS_PER_THREAD * engine.threads;
    return this.rounds.map((rows, round) => {
      const calls = rows.map((row) => this.callFor(engine, this.kernels[round], row, state));
      const share = Math.ceil(calls.length / count);
      return span(0, count - 1).map((job) => calls.slice(job * share, (job + 1) * share));
    });
  }

  private rowOf([, j, k]: Triple, { patch, index, signs }: Place, width: number): Row {
    const start = this.sphere.block.outer.lower[0];
    const axis = Math.abs(index[1] - Math.round(index[1])) < ON_POINT ? 2 : 1;
    const centred = width > 1 ? Math.floor(index[axis] + ON_POINT) + 1 - width / 2 : index[axis];
    const { lower, upper } = patch.whole;
    const first = Math.max(lower[axis], Math.min(Math.round(centred), upper[axis] - width));
    return {
      target: [start, j, k],
      source: triple((a) => (a === 0 ? start : a === axis ? first : Math.round(index[a]))),
      axis,
      weights: stencilWeights(span(0, width - 1), 0, index[axis] - first),
      mirrored: AXES.filter((a) => signs[a] < 0),
    };
  }

  private callFor(engine: Engine, kernel: Kernel, row: Row, state: Storage): Call {
    const { block, scheme } = this.sphere;
    const { target, source, axis, weights, mirrored } = row;
    const key = `${weights.map((weight) => weight.toFixed(10))} ${mirrored}`;
    let routine = this.routines.get(key);
    if (!routine) {
      const own = Object.fromEntries(weights.map((weight, n) => [`weight${n}`, weight]));
      routine = engine.routine(kernel, { ...own, ...copyScalars(scheme.components, mirrored) });
      this.routines.set(key, routine);
    }
    const strides = [block.strides[0], 1, block.strides[1 + axis], 0] as const;
    return {
      routine,
      size: [block.outer.upper[0] - block.outer.lower[0], 1, 1],
      arrays: {
        [STATE]: { ...block.view(state, source), strides },
        [RESULT]: block.view(state, target),
      },
    };
  }
}
