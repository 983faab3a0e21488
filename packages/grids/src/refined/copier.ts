/** Plans the calls that copy the state from some arrays to others, through the grid's symmetries. */
import type { ArrayView, Call, Engine, Kernel, Routine, Storage, Triple } from '@lapse/kernels';
import { AXES, intersect, pointsIn, sizeOf, triple, type Box } from '../blocks/box.js';
import { copyKernel, copyScalars } from '../blocks/ghost-kernels.js';
import { RESULT, STATE, type Scheme } from '../blocks/scheme.js';
import { IDENTITY, imageOf, type Image } from './frame.js';

/** An array's view from any of its points. */
export type Viewer = (corner: Triple) => ArrayView;

/** An array that holds the state on a box. */
export interface Source {
  readonly box: Box;
  readonly viewer: Viewer;
}

/** `view` is that from the box's lowest corner. */
export const viewerIn =
  ({ storage, start, strides }: ArrayView, box: Box): Viewer =>
  (corner) => ({
    storage,
    strides,
    start: AXES.reduce<number>((at, a) => at + (corner[a] - box.lower[a]) * strides[a + 1], start),
  });

/** For an array without ghosts, in which the components are interleaved row by row. */
export function denseViewer(storage: Storage, start: number, box: Box, components: number): Viewer {
  const [nx, ny] = sizeOf(box);
  return viewerIn({ storage, start, strides: [nx, 1, nx * components, nx * components * ny] }, box);
}

/** Rows shorter than this are copied point by point, along a longer axis. */
const SHORT_ROW = 8;

export class Copier {
  readonly kernels: Kernel[];
  private readonly routines = new Map<string, Routine>();
  private engine!: Engine;

  /** Given `slots`, it leaves the other components alone. */
  constructor(
    private readonly scheme: Scheme,
    readonly slots?: readonly number[],
  ) {
    this.kernels = [false, true].map((strided) =>
      copyKernel(scheme.components.length, strided, slots),
    );
  }

  open(engine: Engine): void {
    this.engine = engine;
  }

  /** Copies to a box whatever the sources and their images have of it. */
  gather(
    sources: readonly Source[],
    box: Box,
    target: Viewer,
    images: readonly Image[] = [IDENTITY],
  ): Call[] {
    return images.flatMap((image) => {
      const { directions, shift, range } = image;
      const wanted = range ? intersect(box, range) : box;
      return sources.flatMap((source) => {
        const part = intersect(imageOf(image, source.box), wanted);
        if (pointsIn(part) === 0) return [];
        const original = triple((a) => (part.lower[a] - shift[a]) * directions[a]);
        return [this.copy(source.viewer(original), target(part.lower), sizeOf(part), directions)];
      });
    });
  }

  copy(from: ArrayView, to: ArrayView, size: Triple, directions: Triple = [1, 1, 1]): Call {
    const inRows = from.strides[1] * directions[0] === 1 && to.strides[1] === 1;
    const strided = !inRows || size[0] < SHORT_ROW;
    const first = size[0] < SHORT_ROW ? size.indexOf(Math.max(...size)) : 0;
    const order = [first, ...AXES.filter((a) => a !== first)];
    const turned = (view: ArrayView, signs: Triple): ArrayView => ({
      ...view,
      strides: [view.strides[0], ...triple((n) => view.strides[order[n] + 1] * signs[order[n]])],
    });
    return {
      routine: this.routine(
        strided,
        AXES.filter((a) => directions[a] < 0),
      ),
      size: triple((n) => size[order[n]]),
      arrays: { [STATE]: turned(from, directions), [RESULT]: turned(to, [1, 1, 1]) },
    };
  }

  private routine(strided: boolean, mirrored: number[]): Routine {
    const key = `${strided} ${mirrored}`;
    let routine = this.routines.get(key);
    if (!routine) {
      const scalars = copyScalars(this.scheme.components, mirrored);
      this.routines.set(
        key,
        (routine = this.engine.routine(this.kernels[Number(strided)], scalars)),
      );
    }
    return routine;
  }
}
