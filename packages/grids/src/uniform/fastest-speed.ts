import { type Batch, type Kernel, type Routine, type Storage } from '@lapse/kernels';
import { call, coordinates, divide, multiply, add, symbol, type Expr } from '@lapse/tensor';
import { pointsIn, sizeOf } from '../blocks/box.js';
import { latticeScalars, RESULT, STATE } from '../blocks/scheme.js';
import type { Mesh } from './mesh.js';
import type { GridState } from './state.js';

/** The least spacing of a zooming grid, over the least at each point. */
function fineness({ scheme }: Mesh): Expr {
  const squares = scheme.axes
    .map((a) => divide(coordinates[a], symbol('stretch')))
    .map((ratio) => multiply(ratio, ratio));
  return divide(
    1,
    call(
      'sqrt',
      add(
        1,
        squares.reduce((a, b) => call('min', a, b)),
      ),
    ),
  );
}

/** The largest value of a system's `maxSpeed`. It is needed for every step, so it is planned once. */
export class FastestSpeed {
  readonly kernel: Kernel;
  private opened?: { routine: Routine; speeds: Storage };
  private readonly batches = new Map<Storage, Batch>();

  constructor(
    private readonly mesh: Mesh,
    speed: Expr,
  ) {
    // Under a zoom the spacing spans many decades, and the speed is often least where it is finest.
    const weighted = mesh.options.zooms ? multiply(speed, fineness(mesh)) : speed;
    this.kernel = mesh.scheme.evaluationKernel('speed', [weighted]);
  }

  /** To be called when the points have moved. */
  move(): void {
    this.opened?.routine.set(latticeScalars(this.mesh.options));
  }

  of({ engine, current }: GridState): number {
    const { block, options } = this.mesh;
    const { routine, speeds } = (this.opened ??= {
      routine: engine.routine(this.kernel, latticeScalars(options)),
      speeds: engine.allocate(pointsIn(block.box)),
    });
    if (!this.batches.has(current)) {
      const size = sizeOf(block.box);
      const result = {
        storage: speeds,
        start: 0,
        strides: [0, 1, size[0], size[0] * size[1]] as const,
      };
      const arrays = { [STATE]: block.view(current, block.box.lower), [RESULT]: result };
      this.batches.set(
        current,
        engine.batch([[{ routine, size, origin: block.box.lower, arrays }]]),
      );
    }
    this.batches.get(current)?.run();
    let fastest = 0;
    for (const speed of speeds.values) fastest = Math.max(fastest, speed);
    return fastest;
  }
}
