/** The stationary slices of constant mean curvature of Schwarzschild (Malec and Ó Murchadha 2003). */
import { component, equations, InputError, z } from '@lapse/core';
import { integrateOde, type OdeSolution } from '@lapse/numerics';
import { cmcSlice, ORIGIN, sliceOptions } from './slice.js';

const options = z.object({
  ...sliceOptions,
  mass: z.number().nonnegative().default(1).describe('0 is Minkowski space'),
  c: z.number().default(0).describe('the constant of integration that labels the slicing'),
  covering: z
    .number()
    .optional()
    .describe(
      'a coordinate radius that the default grid must hold, however far inside the horizon',
    ),
});

type Options = z.output<typeof options>;

/** The default grid ends at most this far inside the horizon, in log R. */
const DEPTH = 0.3;
/** In areal radius over mass: a slice is followed no nearer to the singularity than this. */
const [DEEP, DEEPEST] = [1.5, 0.5];
/** In log R. A trumpet never ends. */
const LONGEST = 60;

/**
 * u = 1/r and its slope as functions of log(R / R₊), from scri inwards until the throat or an areal
 * radius. The square of the slope is u² − 2Mu³ + (K/3 − Cu³)²; its derivative is regular at a throat.
 */
const descend = ({ mean_curvature: K, mass, c }: Options, areal: number): OdeSolution =>
  integrateOde({
    rate: (_, [u, slope]) => [slope, u - 3 * u * u * (mass + c * (K / 3 - c * u ** 3))],
    start: 0,
    end: -LONGEST,
    initial: [0, -K / 3],
    tolerance: 1e-14,
    stopAt: (_, [u, slope]) => Math.max(slope, u - 1 / areal),
  });

const hasThroat = ({ mass }: Options, { stopped, final: [u] }: OdeSolution): boolean =>
  stopped && u * DEEPEST * mass < 0.999;

function innerEdgeOf(chosen: Options, whole: OdeSolution): number {
  const { mass, scri_radius, covering = Infinity } = chosen;
  const [horizon, deep] = [2, DEEP].map((areal) => descend(chosen, areal * mass).end);
  const last = scri_radius * Math.exp(whole.end);
  if (covering <= last) {
    const end = hasThroat(chosen, whole) ? 'has its throat' : 'nears the singularity';
    const cause = `no slice reaches the radius ${covering}: it ${end} at ${last.toPrecision(6)}`;
    throw new InputError(cause, [['covering']]);
  }
  return Math.min(
    covering,
    scri_radius * Math.exp(Math.max(horizon - DEPTH, (horizon + deep) / 2)),
  );
}

export const cmcSchwarzschild = component({
  kind: 'initial_data',
  name: 'cmc-schwarzschild',
  description:
    'Schwarzschild or Minkowski space on a conformally flat slice of constant mean curvature',
  options,
  create(chosen) {
    const { mean_curvature: K, scri_radius: scri, mass, c } = chosen;
    const slice = cmcSlice(K, scri, [
      { c, position: ORIGIN, spin: ORIGIN, momentum: ORIGIN, q: ORIGIN },
    ]);
    if (mass === 0) {
      if (c !== 0)
        throw new InputError('without a mass, a slice is regular at the centre only if c = 0', [
          ['c'],
        ]);
      return {
        equations: equations({ scri })`
          ${slice}
          export Omega = meanCurvature (scri**2 - delta_ij x^i x^j) / (6 scri)
          export alpha = 1 - x^i d_i(Omega) / Omega
          export innerEdge = 0
        `,
      };
    }
    const least = (8 * K * mass ** 3) / 3;
    if (c <= least) {
      const cause = `no slice enters the black hole unless c > 8 K M³ / 3 = ${least.toPrecision(6)}`;
      throw new InputError(cause, [['c'], ['mean_curvature']]);
    }
    const whole = descend(chosen, DEEPEST * mass);
    const sample = (x: number, y: number, z: number): number[] => {
      const R = Math.hypot(x, y, z);
      const depth = Math.min(0, Math.log(R / scri));
      if (depth < whole.end) return [NaN, NaN];
      const [u, slope] = whole.at(depth);
      return [R * u, -R * slope];
    };
    return {
      equations: equations({ edge: innerEdgeOf(chosen, whole), least: scri * Math.exp(whole.end) })`
        ${slice}
        fields Omega, lapse
        export alpha = lapse / Omega
        export innerEdge = edge
        export leastRadius = least
      `,
      solve: () => ({
        sample,
        results: {
          horizon_radius: scri * Math.exp(descend(chosen, 2 * mass).end),
          throat_radius: hasThroat(chosen, whole) ? scri * Math.exp(whole.end) : null,
        },
      }),
    };
  },
});
