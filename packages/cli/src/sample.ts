import { InputError, prepare, type Outcome, type Problem } from '@lapse/core';
import { withSetup, type RunOptions } from './run.js';

/** Values on one box of grid points: that at (x[i], y[j], z[k]) is entry i + nx (j + ny k). */
export interface SampledPatch<Quantity extends string> {
  /** 0 is the coarsest level of a refined grid, and the only one of any other. */
  readonly level: number;
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly z: Float64Array;
  readonly fields: Readonly<Record<Quantity, Float64Array>>;
}

export interface Sampled<Quantity extends string> extends Outcome {
  readonly time: number;
  readonly patches: readonly SampledPatch<Quantity>[];
}

/**
 * Like `run`, but also hands back quantities on the grid at the end of the evolution. Each is a
 * term of the tensor language, such as `alpha`, `gamma_xx` or `K_ij K^ij`.
 */
export function runAndSample<const Quantity extends string>(
  problem: Problem,
  quantities: readonly Quantity[],
  options: RunOptions = {},
): Promise<Sampled<Quantity>> {
  return withSetup(problem, options, async (setup) => {
    const prepared = prepare(setup);
    const sample = setup.domain.sampler(quantities.map((term) => setup.system.scalar(term)));
    let last: Pick<Sampled<Quantity>, 'time' | 'patches'> | undefined;
    setup.events.on('end', ({ time }) => {
      const patches = sample(time).map(({ level, coordinates: [x, y, z], values }) => {
        const fields = Object.fromEntries(quantities.map((term, at) => [term, values[at]]));
        return { level, x, y, z, fields: fields as Record<Quantity, Float64Array> };
      });
      last = { time, patches };
    });
    const outcome = await prepared.run();
    if (!last) throw new InputError('this task leaves no state on the grid; use "run" for it');
    return { ...outcome, ...last };
  });
}
