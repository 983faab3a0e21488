import { runOnce, type Engine, type Routine, type Storage } from '@lapse/kernels';
import type { Block } from './block.js';
import { pointsIn, sizeOf, tiles, type Box } from './box.js';
import { RESULT, STATE } from './scheme.js';

/**
 * Runs an evaluation kernel with `count` outputs on a box, and lends them to `use` as dense arrays.
 */
export function evaluateOn<Result>(
  engine: Engine,
  routine: Routine,
  count: number,
  { block, state, box }: { block: Block; state: Storage; box: Box },
  use: (outputs: Float64Array[]) => Result,
): Result {
  const [[nx, ny], points] = [sizeOf(box), pointsIn(box)];
  const storage = engine.allocate(points * count);
  try {
    const jobs = tiles(box, engine.threads).map((tile) => {
      const start = ((tile.lower[2] - box.lower[2]) * ny + tile.lower[1] - box.lower[1]) * nx;
      const result = { storage, start, strides: [points, 1, nx, nx * ny] as const };
      const arrays = { [STATE]: block.view(state, tile.lower), [RESULT]: result };
      return [{ routine, size: sizeOf(tile), origin: tile.lower, arrays }];
    });
    runOnce(engine, jobs);
    return use(
      Array.from({ length: count }, (_, at) =>
        storage.values.subarray(at * points, (at + 1) * points),
      ),
    );
  } finally {
    storage.free();
  }
}
