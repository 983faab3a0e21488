/**
 * The spherical Einstein equations with a massless scalar, after Peterson et al. (2024), on
 * ds² = 2 e^δ / κ (dR − C₊ dT) (dR − C₋ dT) + A² dΩ². They are the null and angular parts of
 * R_ab − ∇(a Z_b) − γ (∇(a T Z_b) − g_ab ∇T·Z / 2) = 8π ∂a ψ ∂b ψ, where Z^a = F^a − □X^a.
 */
import { component, equations, z, type Equations, type Expr } from '@lapse/core';
import { field, joinEquations, Scope, type Bindings } from '@lapse/tensor';
import { Chart, chartOptions, RADIUS, valueIn } from './chart.js';
import { requireFittingProblem } from './refusals.js';
import { NullReduction, unknown, type Combination, type Frame } from './reduction.js';

/** With their parities. C± = ±(1 + light) + drift, so a reflection takes C₊ to −C₋. */
export const UNKNOWNS = { light: 1, drift: -1, delta: 1, epsilon: 1, psi: 1, f: 1 };

export const formulationOptions = chartOptions.extend({
  slices: z
    .enum(['height-function', 'eikonal'])
    .default('height-function')
    .describe('T − t is a fixed function of R; or, far out, t − x follows outgoing light'),
  driver: z
    .number()
    .nonnegative()
    .default(1)
    .describe('the strength of the gauge driver; with 0, a scalar wave makes C₋ fall as log R / R'),
  barrier: z
    .number()
    .nonnegative()
    .default(2)
    .describe(
      'the strength of cubic gauge sources that act where C₋ < −1, and where R < the areal radius',
    ),
  damping: z
    .number()
    .min(1)
    .default(2)
    .describe('constraints decay at this rate over χ, which also makes C₊ and ε settle at scri'),
});

type Options = z.output<typeof formulationOptions>;

/** The metric and the slices, in unknowns that are given by name. */
export const kinematics = (bindings: Bindings): Equations => equations(bindings)`
  excess = light + drift - slowing
  kappa = 2 + 2 light
  Cp = 1 + light + drift
  Cm = -1 - light + drift
  A = R exp(epsilon / 2)
  # What eikonal slices add to (∂T + C₊ ∂R) t, so that it no longer depends on C₊ far out.
  lead = eikonal far excess (1 + 4 M / R)
  riseP = gap - excess tilt + lead
  riseM = 1 - Cm tilt + lag
`;

function dynamics(bindings: Bindings): Equations {
  return equations(bindings)`
    W = (Dp(Cm) - Dm(Cp)) / kappa
    # The inverse metric of the plane of T and R is −e (D₊ D₋ + D₋ D₊).
    e = exp(delta) / kappa
    rate = damping / chi

    # Cartesian harmonic coordinates, adjusted for a Kerr-Schild hole and by the driver f.
    # In strong fields, barriers keep R / A from reaching 0 and C₋ from running away.
    radial = 2 R / A**2 - 8 barrier A max(exp(epsilon / 2) - 1, 0)**3 / chi**2
    Fp = radial + slowing / R + driveP f / (2 e)
    Fm = -radial + driveM (f + barrier max(-1 - Cm, 0)**3) / (2 e)
    Zp = Fp + 2 Dm(Cp) / kappa - 2 Dp(A) / A
    Zm = Fm - 2 Dp(Cm) / kappa - 2 Dm(A) / A

    outgoing = -Dp(Fp + 2 Dm(Cp) / kappa) + (Dp(Cp) - Dm(Cp)) / kappa (Fp + 2 Dm(Cp) / kappa)
      - 2 (Dp(A) / A)**2 - rate Zp / exp(delta) - 8 pi Dp(psi)**2
    ingoing = -Dm(Fm - 2 Dp(Cm) / kappa) + (Dp(Cm) - Dm(Cm)) / kappa (Fm - 2 Dp(Cm) / kappa)
      - 2 (Dm(A) / A)**2 - rate Zm / exp(delta) - 8 pi Dm(psi)**2
    lightWave = outgoing + ingoing
    driftWave = outgoing - ingoing
    deltaWave = Dp(Dm(delta)) + (Dp(delta) + W) Dm(delta)
      + (Dp(Fm) + Dm(Fp) + (Dp(delta) + W) Fm + (Dm(delta) + W) Fp) / 2
      - (Dm(Cp) Dp(Cm) - Dp(Cp) Dm(Cm)) / kappa**2 + 2 Dp(A) Dm(A) / A**2 + 8 pi Dp(psi) Dm(psi)
    epsilonWave = 1 + e (Dp(Dm(A**2)) + (Dp(delta) + W) Dm(A**2))
      + e A (Dp(A) Zm + Dm(A) Zp) - rate A**2 (Zp + Zm) / (2 kappa)
    psiWave = Dp(Dm(psi)) + (Dp(delta) + W) Dm(psi) + (Dp(A) Dm(psi) + Dm(A) Dp(psi)) / A
    # Far out, □f − 2 ∂T f / χ = 32π (∂T ψ)², which cancels the slowest source of C₋.
    fWave = Dp(Dm(f)) + (Dp(delta) + W) Dm(f) + (Dp(A) Dm(f) + Dm(A) Dp(f)) / A
      + driver ((Dp(f) + Dm(f)) / (exp(delta) chi) + 16 pi far (Dp(psi) + Dm(psi))**2 / kappa)

    constraint harmonicP = onGrid(chi Zp)
    constraint harmonicM = onGrid(chi Zm)

    export harmonicRadius = onGrid(R)
    export arealRadius = onGrid(A)
    export scalar = onGrid(psi)
    export expansion = onGrid(Dp(A))
    export misnerSharp = less(x, edge, onGrid(A / 2 (1 + 2 e Dp(A) Dm(A))), bondiMass)
    export outgoingSpeed = onGrid(Cp / (stretch riseP))
    export ingoingSpeed = onGrid(Cm / (stretch riseM))
    export maxSpeed = stiffness max(abs(outgoingSpeed), abs(ingoingSpeed))
    # Both ratios are 1 on the background, and 0 where a slice touches a light cone.
    export spacelike = onGrid(min(riseP / gap, riseM / (1 + tilt))) - nearlyNull
    export bounded = runaway - maxSpeed

    # These hold at scri. The mass is the limit of misnerSharp − R² Z₋ / 4, and the clock is du/dt.
    export bondiMass = (fHat + epsilonHat - lightHat - driftHat) / 4
    export bondiNews = (psiMean - psiSlope) / 2
    export bondiClock = 2 / (2 + lag)
    export bondiFlux = 4 pi bondiNews**2 bondiClock
    export outerEdge = scri
  `;
}

/** `lag` is what eikonal slices add to (∂T + C₋ ∂R) t. Mixed derivatives of t must agree. */
const eikonalEquation = (bindings: Bindings): Equations => equations(bindings)`
  axial fields lag
  lagSource = onGrid(exp(delta) (Dm(lead) + W (lead - lag)) / riseP)
  dt(lag) = less(x, edge, lagSource - outgoingSpeed d_x(lag), -d_x(lag))
`;

/** Sources near scri act at the rate `strength` / ((n − 1) (scri − x)); this much fits any step. */
const HARMLESS_STIFFNESS = 4;
/** A run ends at these limits, as its steps would otherwise shrink for ever. */
const LIMITS = { nearlyNull: 0.02, runaway: 1000 };

/** `clearance` is the distance to scri, in spacings, of the nearest point that is not on it. */
function reduced(options: Options, clearance: number): Equations {
  const { mass, scri, driver, damping, barrier, compactification } = options;
  const chart = new Chart(options);
  const isEikonal = options.slices === 'eikonal';
  const names = Object.keys(UNKNOWNS);
  const strength = Math.max(damping, driver);
  const stiffness = strength / ((compactification - 1) * clearance) / HARMLESS_STIFFNESS;
  const given = {
    ...Object.fromEntries(names.map((name) => [name, unknown(name, chart)])),
    ...{ R: RADIUS, M: mass, scri, edge: chart.edge, driver, damping, barrier },
    ...{ stiffness: Math.max(1, stiffness), eikonal: Number(isEikonal) },
    ...LIMITS,
    lag: isEikonal ? field('lag') : 0,
  };
  const metric = joinEquations(chart.equations, kinematics(given));
  const scope = new Scope(metric);
  const frame = Object.fromEntries(
    ['Cp', 'Cm', 'riseP', 'riseM'].map((name) => [name, valueIn(scope, name)]),
  );
  const reduction = new NullReduction(UNKNOWNS, chart, {
    ...frame,
    delta: unknown('delta', chart),
  } as Frame);
  const { Dp, Dm, onGrid } = reduction;
  const bindings = { ...given, Dp, Dm, onGrid };
  const waves = joinEquations(metric, dynamics(bindings));
  const written = new Scope(waves);
  const residuals: [string, Expr][] = names.map((name) => [name, valueIn(written, `${name}Wave`)]);
  const silent: Combination[] = [{ light: 1, drift: 1 }, { epsilon: 1 }];
  return joinEquations(
    waves,
    reduction.evolve(Object.fromEntries(residuals), silent, valueIn(written, 'rate')),
    ...(isEikonal ? [eikonalEquation(bindings)] : []),
  );
}

export const hyperboloidalHarmonic = component({
  kind: 'formulation',
  name: 'hyperboloidal-harmonic',
  description:
    'Spherical gravity and a massless scalar in generalized harmonic gauge, out to null infinity',
  options: formulationOptions,
  create(options, { setup }) {
    requireFittingProblem(setup, options);
    const gradients = Object.keys(UNKNOWNS).map((name) => `${name}Slope`);
    const advice = options.slices === 'eikonal' ? '' : '; eikonal slices adapt to the light cones';
    return {
      equations: reduced(options, setup.problem.grid?.options.centring === 'cell' ? 0.5 : 1),
      gradients: options.mass > 0 ? [] : gradients,
      breakdowns: {
        spacelike: `the slices stop being spacelike${advice}`,
        bounded: 'the coordinate speed of light diverges',
      },
    };
  },
});
