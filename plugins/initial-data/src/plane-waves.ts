/** The periodic test spacetimes of Alcubierre et al. (2004) and Babiuc et al. (2008). */
import { component, equations, vector, z, type Equations } from '@lapse/core';
import { sliceOf } from './four-metric.js';

const wavevector = vector
  .default([1, 0, 0])
  .refine((k) => Math.hypot(...k) > 0, 'the wave needs a direction')
  .describe('wavelengths per unit length along x, y and z');

/** The profile H, and the distance s along the direction n of travel. */
const wave = (amplitude: number, k: readonly number[]): Equations => equations({ amplitude, k })`
  flat_ij = delta_ij
  metric flat
  frequency = sqrt(k_i k^i)
  n^i = k^i / frequency
  s = n_i x^i
  H = amplitude sin(2 pi frequency (s - t))
`;

export const gaugeWave = component({
  kind: 'initial_data',
  name: 'gauge-wave',
  description: 'Flat space in coordinates that carry a wave',
  options: z.object({
    amplitude: z.number().gt(-1).lt(1).default(0.1).describe('of the wave in the metric'),
    wavevector,
    shifted: z.boolean().default(false).describe('the Kerr-Schild form, which has a shift'),
  }),
  create: ({ amplitude, wavevector, shifted }) =>
    sliceOf(equations`
      ${wave(amplitude, wavevector)}
      ${shifted ? equations`g_ab = eta_ab + H d_a(t - s) d_b(t - s)` : equations`g_ab = eta_ab - H (d_a(s) d_b(s) - d_a(t) d_b(t))`}
    `),
});

export const linearWave = component({
  kind: 'initial_data',
  name: 'linear-wave',
  description: 'A plane gravitational wave, exact to first order in its amplitude',
  options: z.object({
    amplitude: z.number().gt(-1).lt(1).default(1e-8).describe('of the strain'),
    wavevector,
  }),
  create: ({ amplitude, wavevector }) => {
    const up = wavevector[0] === 0 && wavevector[1] === 0 ? [1, 0, 0] : [0, 0, 1];
    return sliceOf(equations({ up })`
      ${wave(amplitude, wavevector)}
      across_i = levi_ijk up^j n^k
      p = across_i x^i / sqrt(across_j across^j)
      q = levi_ijk x^i n^j delta^kl d_l(p)
      g_ab = eta_ab + H (d_a(p) d_b(p) - d_a(q) d_b(q))
    `);
  },
});
