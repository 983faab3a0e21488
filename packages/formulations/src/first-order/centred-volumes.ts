/** Finite volumes without limiters, for smooth solutions (Alic, Bona and Bona-Casas 2009). */
import { component, z, type Reconstruction } from '@lapse/core';
import { add, linear, multiply } from '@lapse/tensor';

/** For each order, the weights that extrapolate to a face, the point farthest upwind first. */
const WEIGHTS = {
  2: [-1 / 4, 1, 1 / 4],
  3: [-1 / 6, 5 / 6, 2 / 6],
  5: [2 / 60, -13 / 60, 47 / 60, 27 / 60, -3 / 60],
};

/**
 * Each point splits its flux with its own speed. That makes a centred difference of the flux, plus
 * a high difference of speed × value: dissipation that fades where the lapse has collapsed.
 */
export function centredReconstruction(order: 2 | 3 | 5, dissipation = 1): Reconstruction {
  const forward = [...WEIGHTS[order], 0];
  const backward = forward.toReversed();
  return {
    reach: forward.length / 2,
    faceFlux: (points) =>
      add(
        linear(points.map(({ flux }, at) => [(forward[at] + backward[at]) / 2, flux])),
        linear(
          points.map(({ speed, value }, at) => [
            (dissipation * (forward[at] - backward[at])) / 2,
            multiply(speed, value),
          ]),
        ),
      ),
  };
}

export const centredVolumes = component({
  kind: 'reconstruction',
  name: 'centred',
  description: 'Centred finite volumes with adaptive dissipation, for smooth solutions',
  options: z.object({
    order: z.literal([2, 3, 5]).default(3).describe('order of accuracy'),
    dissipation: z
      .number()
      .nonnegative()
      .default(1)
      .describe('the factor of the dissipation; 0 leaves centred differences'),
  }),
  create: ({ order, dissipation }) => centredReconstruction(order, dissipation),
});
