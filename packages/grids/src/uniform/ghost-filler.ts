/** Plans the calls that fill the ghost zones of a uniform grid. */
import {
  span,
  type Call,
  type Engine,
  type Job,
  type Kernel,
  type Routine,
  type Storage,
} from '@lapse/kernels';
import { AXES, cut, pointsIn, sizeOf, triple, withRange, type Box } from '../blocks/box.js';
import {
  copyKernel,
  copyScalars,
  extrapolationKernel,
  inwardArray,
} from '../blocks/ghost-kernels.js';
import { RESULT, STATE } from '../blocks/scheme.js';
import type { Mesh } from './mesh.js';
import { conditionOf, imagesOf } from './zones.js';

interface Extrapolation {
  readonly axis: number;
  readonly upper: boolean;
  readonly points: number;
  readonly kernel: Kernel;
}

export class GhostFiller {
  readonly kernels: Kernel[];
  private readonly copies: Kernel[];
  private readonly extrapolations: Extrapolation[];
  private readonly routines = new Map<unknown, Routine>();

  constructor(private readonly mesh: Mesh) {
    const { components } = mesh.block;
    this.copies = [false, true].map((strided) => copyKernel(components, strided));
    this.extrapolations = AXES.flatMap((axis) =>
      mesh.options.axes[axis].faces.flatMap((face, side) => {
        const condition = conditionOf(face);
        const end = side > 0 ? 'upper' : 'lower';
        const isHere = mesh.block.box[end][axis] === mesh.whole[end][axis];
        if (condition?.type !== 'extrapolated' || !isHere) return [];
        const { points } = condition;
        return [{ axis, upper: side > 0, points, kernel: extrapolationKernel(components, points) }];
      }),
    );
    this.kernels = [...this.copies, ...this.extrapolations.map(({ kernel }) => kernel)];
  }

  /** Copies the points of a box to all their images. The thread that wrote them has them in cache. */
  pushImages(engine: Engine, state: Storage, originals: Box): Call[] {
    const { block, zones, scheme } = this.mesh;
    const parts = zones.images
      .map((zone) => imagesOf(zone, originals))
      .filter(({ box }) => pointsIn(box) > 0);
    return parts.map(({ box, source, directions }) => {
      const mirrored = AXES.filter((a) => directions[a] < 0);
      const strided = directions[0] < 0 || sizeOf(box)[0] < block.box.upper[0];
      const routine = this.routine(`${mirrored} ${strided}`, () =>
        engine.routine(this.copies[Number(strided)], copyScalars(scheme.components, mirrored)),
      );
      const [component, ...steps] = block.strides;
      const strides = [component, ...triple((a) => steps[a] * directions[a])] as const;
      const arrays = {
        [STATE]: { ...block.view(state, source), strides },
        [RESULT]: block.view(state, box.lower),
      };
      return { routine, size: sizeOf(box), arrays };
    });
  }

  /** Batches to run in turn, after the images are filled. Later axes cover the edges of earlier ones. */
  extrapolate(engine: Engine, state: Storage): Job[][] {
    const { block } = this.mesh;
    let filled = block.outer;
    for (const { axis, upper } of this.extrapolations) {
      const [from, to] = upper ? [filled.lower, block.box.upper] : [block.box.lower, filled.upper];
      filled = withRange(filled, axis, from[axis], to[axis]);
    }
    return this.extrapolations.map((face) => {
      const { axis, upper, points, kernel } = face;
      const routine = this.routine(face, () => engine.routine(kernel));
      const outward = upper ? 1 : -1;
      const last = upper ? block.box.upper[axis] - 1 : 0;
      const jobs = cut(filled, axis === 2 ? 1 : 2, engine.threads).map((part) =>
        span(1, block.ghosts[axis]).map((layer) => {
          const at = last + outward * layer;
          const box = withRange(part, axis, at, at + 1);
          const viewAt = (n: number): Call['arrays'][string] =>
            block.view(
              state,
              triple((a) => (a === axis ? at - outward * n : box.lower[a])),
            );
          const inward = span(1, points).map((n) => [inwardArray(n), viewAt(n)]);
          return {
            routine,
            size: sizeOf(box),
            arrays: { [RESULT]: viewAt(0), ...Object.fromEntries(inward) },
          };
        }),
      );
      const [from, to] = upper
        ? [filled.lower, block.outer.upper]
        : [block.outer.lower, filled.upper];
      filled = withRange(filled, axis, from[axis], to[axis]);
      return jobs;
    });
  }

  private routine(key: unknown, make: () => Routine): Routine {
    if (!this.routines.has(key)) this.routines.set(key, make());
    return this.routines.get(key) as Routine;
  }
}
