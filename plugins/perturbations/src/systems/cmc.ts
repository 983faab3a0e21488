/** The conformally coupled scalar on slices of constant mean curvature (Cruz-Osorio et al. 2010). */
import {
  blaming,
  component,
  equations,
  formula,
  InputError,
  z,
  type Equations,
  type Expr,
} from '@lapse/core';
import { findRoot } from '@lapse/numerics';
import { coordinates, divide, evaluate } from '@lapse/tensor';

/** On the metric −α² dt² + γ² (dx + β dt)², with spheres of area `area`. */
const wave = (): Equations => equations`
  fields phi, Pi
  dt(phi) = alpha / gammaxx Pi + shift d_x(phi)
  dt(Pi) = d_x(area (shift Pi + alpha / gammaxx d_x(phi))) / area - alpha gammaxx potential phi
`;

const HORIZON_SAMPLES = 2000;

/** The outermost zero of a function of x in (0, 1). */
function outermostZero(f: Expr): number | undefined {
  const valueAt = (x: number): number => evaluate([f], { x })[0];
  for (let at = HORIZON_SAMPLES - 2; at > 0; at--) {
    if (valueAt(at / HORIZON_SAMPLES) <= 0)
      return findRoot(valueAt, at / HORIZON_SAMPLES, (at + 1) / HORIZON_SAMPLES);
  }
  return undefined;
}

export const cmcScalar = component({
  kind: 'formulation',
  name: 'cmc-scalar',
  description:
    'One multipole of a scalar wave on constant-mean-curvature slices of a static spherical metric',
  options: z.object({
    l: z.int().nonnegative().default(0).describe('the multipole'),
    mean_curvature: z.number().positive().describe('of the slices'),
    c: z.number().default(0).describe('the constant of integration that labels the slicing'),
    mass: z.number().nonnegative().default(1).describe('0 is Minkowski space'),
    metric: z
      .string()
      .default('1 - 2 * mass / r')
      .describe('−g_tt as a formula in the areal radius r'),
    volume: z.string().default('r^3 / 3').describe('∫ r² √(−g_tt g_rr) dr, which fixes g_rr'),
  }),
  create({ l, mean_curvature: curvature, c, mass, ...given }, { setup }) {
    const functionsOf = (Omega: Expr): Expr[] =>
      (['metric', 'volume'] as const).map((key) =>
        blaming(['formulation', key], () =>
          formula(given[key], { ...setup.params, mass, r: divide(coordinates[0], Omega) }),
        ),
      );
    const horizon = outermostZero(functionsOf(formula('1 - x'))[0]);
    // Without a horizon the line runs through the centre, from scri to scri, so Ω must be even.
    const Omega = formula(horizon ? '1 - x' : '(1 - x^2) / 2');
    const [f, volume] = functionsOf(Omega);
    const least = horizon && curvature * evaluate([volume], { x: horizon })[0];
    if (least !== undefined && c <= least)
      throw new InputError(
        `the slices enter the future horizon only if c > ${least.toPrecision(6)}`,
        [['c'], ['mean_curvature']],
      );
    const square = formula('(curvature * volume - c)^2 * Omega^4 / x^4 + f', {
      curvature,
      volume,
      c,
      Omega,
      f,
    });
    const throat = horizon && outermostZero(square);
    if (throat && setup.problem.grid && (setup.grid.extent?.lower ?? horizon) <= throat)
      throw new InputError(
        `these slices reach inwards only to x = ${throat.toPrecision(4)}; start the grid between there and the horizon at ${horizon.toPrecision(4)}, or raise c`,
        [['c'], ['mean_curvature']],
      );
    if (!horizon && c !== 0)
      throw new InputError(
        'without a horizon, the slices are regular at the centre only if c = 0',
        [['c']],
      );
    return {
      equations: equations({
        l,
        curvature,
        c,
        Omega,
        f,
        volume,
        inner: horizon ?? -1,
        parity: horizon ? 0 : (-1) ** l,
      })`
        J = (curvature volume - c) Omega**3 / x**2
        E = Omega**4 d_x(volume) / x**2
        F = Omega**2 f
        alpha = sqrt(J**2 + F)
        gammaxx = E / alpha
        shift = -J / gammaxx
        area = x**2
        R = -d_x(d_x(F) / E) / E - 4 d_x(F / E) / (E x) + 2 (1 - F / E**2) / x**2
        potential = R / 6 + l (l + 1) / x**2
        export outgoing = -d_x(phi) - phi / x (1 - shift gammaxx / alpha)
        export centreParity = parity
        export innerEdge = inner
        export outerEdge = 1
        ${wave()}
      `,
    };
  },
});

export const cmcPlaneWave = component({
  kind: 'formulation',
  name: 'cmc-plane-wave',
  description: 'The wave equation on hyperbolae in 1+1 dimensions, at the place x / (1 − x²)',
  options: z.object({
    radius: z.number().positive().default(1).describe('one over the mean curvature'),
  }),
  create: ({ radius: a }) => ({
    equations: equations({ a })`
      alpha = sqrt(a**2 (1 - x**2)**2 + x**2) / a
      gammaxx = (1 + x**2) / alpha
      shift = -x / (a gammaxx)
      area = 1
      potential = 0
      export outgoing = -d_x(phi)
      export innerEdge = -1
      export outerEdge = 1
      ${wave()}
    `,
  }),
});
