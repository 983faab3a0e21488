/** Initial data on flat space, or on the Kerr-Schild hole of the formulation's mass. */
import {
  component,
  equations,
  InputError,
  z,
  type Equations,
  type Expr,
  type Solution,
} from '@lapse/core';
import { integrateOde } from '@lapse/numerics';
import {
  evaluator,
  field,
  joinEquations,
  Scope,
  withRespectTo,
  type Bindings,
} from '@lapse/tensor';
import { RADIUS, valueIn, type Chart } from './chart.js';
import { FirstSlice } from './first-slice.js';

const profile = (what: string): z.ZodDefault<z.ZodString> =>
  z.string().default('0').describe(`${what}, as a formula in the harmonic radius r`);

/** The Hamiltonian constraint, for the mass μ that the scalar adds to the background's. */
const hamiltonian = (bindings: Bindings): Equations => equations(bindings)`
  # The tangent to the slice is ap ξ₊ − am ξ₋ and its normal ap ξ₊ + am ξ₋, for ξ± = ∂T + C± ∂R.
  kappa = 2 + slowing
  ap = (1 + tilt) / kappa
  am = gap / kappa
  gammaRR = 2 kappa ap am
  closure = 2 mu gammaRR / R
  muSlope = 2 pi R**2 psiSlope**2 (1 - closure) / gammaRR
  muGrowth = stretch muSlope
`;

/**
 * The speeds of light, the areal radius and K^i_j stay those of the background, which solves the
 * momentum constraint. Rates are written as changes from it, lest round-off grow with dR/dx.
 */
const solvedMetric = (bindings: Bindings): Equations => equations(bindings)`
  psi = given
  light = slowing / 2
  drift = slowing / 2
  epsilon = 0
  delta = -log(1 - closure)
  # e^δ − 1 and e^(δ/2) − 1
  rise = closure / (1 - closure)
  halfRise = rise / (1 + 1 / sqrt(1 - closure))
  normalR = ap (1 + slowing) - am

  psiRate = -normalR along(psi) / gammaRR
  epsilonRate = 2 halfRise normalR / (R gammaRR)
  # The driver takes up the mass, so that C₋ has no such term, and travels out with it.
  f = far**2 (kappa ap epsilonRate + 2 rise / R) / (kappa / 2 driveM)
  fRate = -(1 + slowing) perMass(f) muSlope / gap
  # Z± = 0
  CpRate = (kappa am epsilonRate - rise (2 + slowing) / R - kappa / 2 driveP f) / (2 ap)
  CmRate = (-kappa ap epsilonRate - 2 rise / R + kappa / 2 driveM f) / (2 am)
  lightRate = (CpRate - CmRate) / 2
  driftRate = (CpRate + CmRate) / 2

  # −2 √γ_RR K^R_R on the background
  bending = along(log(ap / am)) + (2 ap - normalR / kappa) along(slowing)
  normalDelta = halfRise bending + 2 tilt (ap CpRate + am CmRate) + 4 ap am lightRate
  deltaRate = (normalDelta - normalR along(delta)) / gammaRR
`;

/** Where γ^RR is less than this share of the background's, the slice has all but closed. */
const LEAST_OPENING = 1e-4;
/** At least this many steps, so that no pulse is stepped over. */
const STEPS = 400;

function integrateMass(chart: Chart, growth: Expr, closure: Expr): Solution {
  const { inputs, run } = evaluator([growth, closure].map(chart.onGrid));
  const at = (x: number, [mu]: Float64Array): number[] =>
    run(inputs.map(({ op, name }) => (op === 'field' ? mu : name === 'x' ? x : 0)));
  const start = chart.options.scri - chart.edge;
  const mass = integrateOde({
    rate: (x, mu) => at(x, mu).slice(0, 1),
    stopAt: (x, mu) => 1 - at(x, mu)[1] - LEAST_OPENING,
    ...{ start, end: chart.edge, initial: [0] },
    ...{ maxStep: chart.edge / STEPS, absoluteTolerance: 1e-22 },
  });
  if (mass.stopped) {
    const cause = `the scalar field closes the slice off at x = ${mass.end.toPrecision(4)}`;
    throw new InputError(`no such slice reaches scri: ${cause}`, [['initial_data', 'psi']]);
  }
  return { sample: (x) => mass.at(Math.min(Math.max(x, start), chart.edge)) };
}

export const hyperboloidalScalar = component({
  kind: 'initial_data',
  name: 'hyperboloidal-scalar',
  description: 'A scalar field at rest on a hyperboloidal slice, with all constraints solved',
  options: z.object({ psi: profile('the scalar field') }),
  create(options, { setup }) {
    const slice = new FirstSlice(setup);
    const { chart } = slice;
    const [psi, mu] = [slice.profile('psi', options.psi), field('mu')];
    const constraint = hamiltonian({ R: RADIUS, mu, psiSlope: slice.along()(psi) });
    const scope = new Scope(joinEquations(chart.equations, constraint));
    const along = slice.along(new Map([[mu, valueIn(scope, 'muSlope')]]));
    const data = joinEquations(
      constraint,
      solvedMetric({ R: RADIUS, given: psi, along, perMass: withRespectTo(mu) }),
    );
    return {
      equations: joinEquations(equations`fields mu`, slice.stored(data, along)),
      solve: () => integrateMass(chart, valueIn(scope, 'muGrowth'), valueIn(scope, 'closure')),
    };
  },
});

export const hyperboloidalPerturbation = component({
  kind: 'initial_data',
  name: 'hyperboloidal-perturbation',
  description: 'Profiles added to the background of a hyperboloidal slice, with nothing solved',
  options: z.object({
    psi: profile('the scalar field'),
    light: profile('what is added to C₊ and taken from C₋'),
    delta: profile('δ'),
    lapse: profile('what is added to the lapse; pure gauge on flat space within the layer'),
  }),
  create(options, { setup }) {
    const slice = new FirstSlice(setup);
    const [scalar, faster, density, gauge] = (['psi', 'light', 'delta', 'lapse'] as const).map(
      (key) => slice.profile(key, options[key]),
    );
    const along = slice.along();
    const data = equations({ scalar, faster, density, gauge, along })`
      psi = scalar
      light = slowing / 2 + faster + gauge
      drift = slowing / 2
      delta = density + log(1 + gauge)
      # No conical singularity at the centre.
      epsilon = delta - log(1 + faster + gauge)
      f = 0
      driftRate = (1 + gauge) along(gauge)
    `;
    return { equations: slice.stored(data, along) };
  },
});
