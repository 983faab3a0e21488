import { component, InputError, z, type Evolution, type Setup } from '@lapse/core';
import { holdsSphere } from '@lapse/horizons';
import { Detector } from './detector.js';
import { ringdownOptions } from './ringdown.js';

const options = z.object({
  radii: z
    .array(z.number().positive())
    .min(1)
    .refine(
      (radii) => new Set(radii.map((r) => r.toFixed(2))).size === radii.length,
      'the radii must differ in their first two decimals',
    )
    .describe('the coordinate spheres about the origin on which Ψ₄ is measured'),
  every: z
    .number()
    .nonnegative()
    .describe('time between measurements; 0 is every step; a period needs about ten'),
  l_max: z.int().min(2).max(16).default(4).describe('the highest degree of the modes'),
  mode: z
    .tuple([z.int().min(2), z.int()])
    .optional()
    .describe(
      'the l and m that are reported, drawn and fitted; by default 2, 2, or 2, 0 on an axisymmetric grid',
    ),
  mass: z
    .number()
    .nonnegative()
    .optional()
    .describe('the total mass, which delays and shifts the waves; by default the initial ADM mass'),
  extrapolation: z
    .union([z.int().min(0).max(6), z.literal('perturbative')])
    .optional()
    .describe(
      'the degree in 1/r, by default up to 2; or a first-order correction of the outermost sphere, the default for one radius',
    ),
  from: z
    .number()
    .optional()
    .describe('the retarded time before which the signal is dropped as a spurious burst'),
  quiet: z
    .enum(['start', 'end'])
    .default('start')
    .describe('when the strain and its rate are taken to vanish'),
  cutoff: z
    .number()
    .positive()
    .optional()
    .describe(
      'in place of quiet: integrate in frequency, with this as the least ω of the m = 2 waves',
    ),
  balance: z
    .boolean()
    .default(false)
    .describe(
      'reports energy_drift and hawking_drift: how far the enclosed plus the radiated energy strays',
    ),
  ringdown: ringdownOptions.optional().describe('fits the quasinormal frequency of the mode'),
});

export type WaveOptions = z.output<typeof options>;

function check(
  { domain }: Evolution,
  { radii, mode, l_max, mass = 0, extrapolation }: WaveOptions,
): void {
  const refuse = (cause: string, ...keys: string[]): never => {
    throw new InputError(
      cause,
      keys.map((key) => [key]),
    );
  };
  const { rotations = 'none' } = domain.symmetry ?? {};
  if (rotations === 'spherical') refuse('a spherical spacetime has no gravitational waves');
  for (const radius of radii) {
    if (!holdsSphere(domain, [0, 0, 0], radius))
      refuse(`the extraction sphere of radius ${radius} does not fit on the grid`, 'radii');
    if (radius <= 2 * mass) refuse(`the radius ${radius} is not outside 2M`, 'radii', 'mass');
  }
  if (mode && (mode[0] > l_max || Math.abs(mode[1]) > mode[0]))
    refuse(`the mode needs |m| ≤ l ≤ l_max = ${l_max}`, 'mode');
  if (mode?.[1] && rotations === 'axial') refuse('an axisymmetric grid has only m = 0', 'mode');
  if (typeof extrapolation === 'number' && extrapolation >= radii.length)
    refuse(`degree ${extrapolation} needs ${extrapolation + 1} radii`, 'extrapolation', 'radii');
}

const attached = new WeakMap<Setup, Detector[]>();

/** The wave analyses of a run, for the outputs that write their records. */
export const detectorsOf = (setup: Setup): readonly Detector[] => attached.get(setup) ?? [];

export const waves = component({
  kind: 'analysis',
  name: 'waves',
  description:
    'Extracts Ψ₄ and carries it to infinity: radiated_energy, the radiated momenta and a ringdown frequency',
  options,
  create: (chosen, { setup, label }) => ({
    every: chosen.every,
    attach(evolution) {
      check(evolution, chosen);
      const detector = new Detector(evolution, label, chosen);
      attached.set(setup, [
        ...detectorsOf(setup).filter((other) => other.label !== label),
        detector,
      ]);
      return detector;
    },
  }),
});
