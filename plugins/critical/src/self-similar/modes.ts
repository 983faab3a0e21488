import {
  component,
  InputError,
  RunError,
  z,
  type Figure,
  type Results,
  type Setup,
} from '@lapse/core';
import { Matrix, maxNorm } from '@lapse/numerics';
import { field, type ExprOf } from '@lapse/tensor';
import { coarseSolution, refine, type Background } from './background.js';
import { floquetExponents, type Exponent } from './floquet.js';
import { backgroundTables, generators } from './generators.js';
import { perturbationEquations, type PerturbationEquations } from './perturbation-equations.js';

const options = z.object({
  l: z.int().min(0).max(12).default(2).describe('the degree of the spherical harmonic'),
  parity: z.enum(['even', 'odd']).default('even').describe('its parity'),
  times: z
    .int()
    .min(16)
    .max(64)
    .multipleOf(2)
    .default(28)
    .describe('Fourier samples in half a period'),
  points: z.int().min(44).max(96).default(62).describe('Chebyshev points inside the light cone'),
  refinements: z
    .int()
    .min(0)
    .max(6)
    .default(3)
    .describe('how often 8 times and 6 points are added while the slowest mode has not converged'),
});

/** A mode is genuine if its exponents at two resolutions agree to this. */
const AGREEMENT = 0.05;
const REPORTED_MODES = 3;
const AMPLITUDE_SAMPLES = 512;

const leaf = (name: string, inTime = 0): ExprOf<'field'> =>
  field(name, [0, 0, 0, inTime]) as ExprOf<'field'>;

const atCentre = ({ slice }: Background, table: Matrix): Float64Array =>
  table.apply(slice.basis.cardinals(slice.basis.lower));

/** The modes that only move the central observer, or reset its clock. */
function gaugeExponents(background: Background, l: number): Exponent[] {
  const { period, h } = background;
  // Moving the singularity in time grows as exp(T). Rescaling, and adding to φ, do not grow.
  if (l === 0)
    return [
      [period, 0],
      [0, 0],
      [0, 1],
    ];
  if (l > 1) return [];
  // Geodesic deviation, ẍ = −(8π/3) φ̇² x, for x exp(T) and ẋ.
  const tableOf = backgroundTables(background, 2 * h.rows);
  const [slopes, edges] = [leaf('phi', 1), leaf('gbarEdge')].map((each) =>
    atCentre(background, tableOf(each)),
  );
  const deviation = [...slopes].map((slope, at) => {
    const lapse = 2 / edges[at];
    return Matrix.of([
      [1, lapse],
      [(-8 * Math.PI * slope * slope) / (3 * lapse), 0],
    ]);
  });
  return floquetExponents(deviation, [1, 1], period);
}

const distance = (a: Exponent, b: Exponent): number =>
  Math.hypot(a[0] - b[0], 2 * Math.PI * (a[1] - b[1]));

function physicalExponents(
  background: Background,
  equations: PerturbationEquations,
  l: number,
): Exponent[] {
  const { h, period } = background;
  const signs = Object.values(equations.evolved).flatMap((sign) =>
    Array<number>(h.columns).fill(sign),
  );
  const all = floquetExponents(generators(background, equations, 2 * h.rows), signs, period);
  return gaugeExponents(background, l).reduce((left, gauge) => {
    const closest = left.reduce((a, b) => (distance(b, gauge) < distance(a, gauge) ? b : a));
    if (distance(closest, gauge) > AGREEMENT)
      throw new RunError('a gauge mode was not found; use more points');
    return left.filter((each) => each !== closest);
  }, all);
}

function figureOf({ slice, h, period }: Background): Figure {
  const rows = [0, 1, 2, 3].map((quarter) => Math.floor((quarter * h.rows) / 4));
  return {
    title: 'The self-similar solution',
    caption: 'On outgoing light cones, from the centre to the past light cone of the singularity.',
    x: { label: 'r / r at the light cone' },
    y: { label: 'h = ∂(rφ)/∂r' },
    curves: rows.map((row) => ({
      label: `T = ${((period * row) / (2 * h.rows)).toFixed(2)}`,
      x: slice.x,
      y: h.row(row),
    })),
  };
}

interface Spectrum {
  readonly background: Background;
  readonly exponents: readonly Exponent[];
}

/** How far an exponent is from the nearest at another resolution. */
const errorOf = (exponent: Exponent, { exponents }: Spectrum): number =>
  Math.min(...exponents.map((other) => distance(other, exponent)));

function solve(
  { system, events }: Setup,
  { l, parity, times, points, refinements }: z.output<typeof options>,
): Results {
  const equations = perturbationEquations(l, parity);
  const spectrumAt = (level: number, guess: Background): Spectrum => {
    // The faster a mode decays, the more it feels the background's highest harmonics in time.
    const resolution = { times: times + (level < 0 ? -4 : 8 * level), points: points + 6 * level };
    events.emit('progress', 1 - 0.9 / (level + 2), `${resolution.points} points`);
    const background = refine(system, guess, resolution);
    return { background, exponents: physicalExponents(background, equations, l) };
  };
  let rough = spectrumAt(-1, coarseSolution(system));
  let best = spectrumAt(0, rough.background);
  const isGenuine = (exponent: Exponent): boolean => errorOf(exponent, rough) < AGREEMENT;
  for (let level = 1; level <= refinements && !isGenuine(best.exponents[0]); level++)
    [rough, best] = [best, spectrumAt(level, best.background)];

  const { background: fine, exponents } = best;
  events.emit('figure', figureOf(fine));
  // A slower mode that has not converged might be genuine too.
  const slowest = isGenuine(exponents[0]) ? exponents[0] : undefined;
  if (!slowest) {
    const bound = exponents[0][0].toFixed(1);
    events.emit(
      'notice',
      `The slowest mode has not converged, but none lies above κΔ = ${bound}; try more refinements.`,
    );
  }
  const swing = atCentre(fine, backgroundTables(fine, AMPLITUDE_SAMPLES)(leaf('phi')));
  return {
    period: fine.period,
    period_error: Math.abs(fine.period - rough.background.period),
    central_amplitude: maxNorm(swing),
    kappa_delta: slowest?.[0] ?? null,
    kappa_delta_error: slowest ? errorOf(slowest, rough) : null,
    omega_delta_over_2pi: slowest?.[1] ?? null,
    modes: exponents.filter(isGenuine).slice(0, REPORTED_MODES),
  };
}

export const selfSimilarModes = component({
  kind: 'task',
  name: 'self-similar-modes',
  description:
    'Finds the discretely self-similar solution of the null-cone system, and its slowest perturbations',
  options,
  create(chosen, { setup }) {
    if (setup.problem.formulation?.component.name !== 'null-cone') {
      throw new InputError('this task needs the formulation "null-cone"');
    }
    if (chosen.parity === 'odd' && chosen.l < 2) {
      throw new InputError('odd perturbations start at l = 2; below that they are pure gauge', [
        ['l'],
        ['parity'],
      ]);
    }
    return {
      check: () => [
        `${chosen.parity} perturbations with l = ${chosen.l}, on ${chosen.times} × ${chosen.points} points`,
      ],
      run: async () => ({ status: 'completed', results: solve(setup, chosen) }),
    };
  },
});
