import { bondi, constraints, excise } from '@lapse/analysis';
import { excision } from '@lapse/boundaries';
import {
  hyperboloidalHarmonic,
  hyperboloidalPerturbation,
  hyperboloidalScalar,
  trappedSphere,
} from '@lapse/dual-foliation';
import { interval } from '@lapse/grids';
import { brillLindquist } from '@lapse/initial-data';
import { ringdown, tail } from '@lapse/perturbations';
import {
  divide,
  equations,
  evaluate,
  field,
  negate,
  partialOfOrders,
  rewriter,
  withRespectTo,
  ZERO,
} from '@lapse/tensor';
import { seededRandom, symbolicSetup } from '@lapse/testing';
import { expect, test } from 'vitest';
import { resultsOf as resultsWith } from './support.js';

/** These kernels are long, and the runs are too short to repay a C compiler. */
const resultsOf = (problem) => resultsWith(problem, { backend: 'wasm' });

/** Takes time derivatives from the system, and radial ones from the variables that stand for them. */
function onShell(system) {
  const slopes = new Map(
    ['light', 'drift', 'delta', 'epsilon', 'psi', 'f'].map((name) => {
      const [mismatch, slope] = [
        system.scalar(`${name}Reduction`),
        field(`${name}Hat`, [1, 0, 0, 0]),
      ];
      const rest = rewriter((node) => (node === slope ? ZERO : undefined))(mismatch);
      return [`${name}Hat`, negate(divide(rest, withRespectTo(slope)(mismatch)))];
    }),
  );
  return rewriter((node, rewrite) => {
    if (node.op !== 'field') return undefined;
    const [x, y, z, t] = node.derivative;
    if (y + z > 0) return ZERO;
    if (t > 0) return rewrite(system.eliminateTime(node));
    if (x === 0 || !slopes.has(node.name)) return undefined;
    return rewrite(partialOfOrders(slopes.get(node.name), [x - 1, 0, 0, 0]));
  });
}

// On the grid's coordinates, with y = θ and z = φ. dT follows from the speeds of light in both charts.
const spacetime = (M) => equations({ M })`
  R = harmonicRadius
  A = arealRadius
  chi = sqrt(1 + R**2)
  Cp = 1 + (lightHat + driftHat) / chi
  Cm = -1 + (driftHat - lightHat) / chi
  e = exp(deltaHat / chi) / (Cp - Cm)
  Tx = d_x(R) (outgoingSpeed / Cp - ingoingSpeed / Cm) / (outgoingSpeed - ingoingSpeed)
  Tt = outgoingSpeed (d_x(R) / Cp - Tx)
  dT_a = Tt d_a(t) + Tx d_a(x)
  P_a = d_a(R) - Cp dT_a
  Q_a = d_a(R) - Cm dT_a
  metric g_ab
  g_ab = e (P_a Q_b + Q_a P_b) + A**2 (d_a(y) d_b(y) + sin(y)**2 d_a(z) d_b(z))
  Z_a = e (harmonicP Q_a - harmonicM P_a) / chi
  boxR = g^ab D_a(d_b(R))
  boxT = g^ab D_a(dT_b)
  radial = 2 R / A**2 - 16 A max(A / R - 1, 0)**3 / chi**2
  drive = R**4 / (4 e chi**6)

  constraint einstein_ab = ricci(g)_ab - sym(D_a(Z_b)) - 8 pi d_a(scalar) d_b(scalar)
    - 2 / chi (sym(dT_a Z_b) - g_ab dT_c Z^c / 2)
  constraint wave = g^ab D_a(d_b(scalar))
  constraint exact = dt(Tx) - d_x(Tt)
  constraint gaugeP = harmonicP / chi + boxR - Cp boxT
    - (radial - 4 M / (R (R + 2 M)) + drive (chi - R) fHat / chi)
  constraint gaugeM = harmonicM / chi - boxR + Cm boxT
    - (drive (chi + R) (fHat / chi + 2 max(-1 - Cm, 0)**3) - radial)
  constraint mass = misnerSharp - A / 2 (1 - g^ab d_a(A) d_b(A))
`;

test.each([
  { slices: 'height-function', mass: 0, layer: 0.2, compactification: 1.4 },
  { slices: 'eikonal', mass: 0.3, scri: 1.2 },
])('on $slices slices, the first-order system is the four-dimensional one', (options) => {
  const { system } = symbolicSetup({ formulation: hyperboloidalHarmonic(options) });
  const [reduce, random] = [onShell(system), seededRandom(3)];
  for (const [name, { components }] of system.scope(spacetime(options.mass)).constraints()) {
    const residuals = evaluate(
      components.map(reduce),
      (leaf) => ({ x: 0.55, y: 1 })[leaf.name] ?? 0.1 * random(),
    );
    expect(Math.max(...residuals.map(Math.abs)), name).toBeLessThan(1e-10);
  }
});

const pulse = (psi, points, until, analysis = {}) => ({
  grid: interval({ points, centre: true, centring: 'vertex', dissipation: 0.2 }),
  formulation: hyperboloidalHarmonic({ slices: 'eikonal' }),
  initialData: hyperboloidalScalar({ psi }),
  boundary: excision({ points: 5 }),
  time: { until, courant: 0.4 },
  analysis: { bondi: bondi(), ...analysis },
});

test('a nonlinear pulse radiates all its mass, and its constraints converge', async () => {
  const [coarse, fine] = [
    await resultsOf(pulse('0.1 * exp(-r^2)', 40, 6, { constraints: constraints() })),
    await resultsOf(pulse('0.1 * exp(-r^2)', 80, 6, { constraints: constraints() })),
  ];
  expect(fine.radiated_energy / fine.bondi_mass_initial).toBeCloseTo(1, 3);
  for (const name of ['bondi_mass', 'bondi_balance', 'harmonicP_l2', 'harmonicM_l2'])
    expect(Math.log2(coarse[name] / fine[name]), name).toBeGreaterThan(2.5);
});

test('a strong pulse leaves a hole that has the Bondi mass', async () => {
  const results = await resultsOf(
    pulse('0.8 * exp(-r^2 / 0.36)', 80, 8, {
      horizon: trappedSphere({ every: 0.05 }),
      edge: excise({ where: '-expansion', speed: 'outgoingSpeed', fraction: 0.7, margin: 3 }),
    }),
  );
  expect(results.edge_time).toBeLessThan(0.8);
  expect(results.horizon_mass).toBeCloseTo(results.bondi_mass, 2);
  expect(results.horizon_mass_fall).toBeLessThan(1e-4);
  expect(results.bondi_mass_rise).toBeLessThan(1e-4);
  expect(results.bondi_balance).toBeLessThan(2e-3);
});

const hole = (lower) => ({
  grid: interval({ lower, upper: 8, points: 80, centring: 'vertex', dissipation: 0.2 }),
  formulation: hyperboloidalHarmonic({ mass: 1, scri: 8 }),
  initialData: hyperboloidalScalar({ psi: '1e-4 * exp(-((r - 2.1) / 0.3)^2)' }),
  boundary: excision({ points: 5 }),
  time: { until: 200, courant: 0.4 },
});

test('a hole rings at the frequency of Leaver (1985), and the tail at scri falls as 1 / t²', async () => {
  const { frequency, index } = await resultsOf({
    ...hole(1.5),
    analysis: {
      frequency: ringdown({ of: 'psiHat', every: 0.5, window: 50, modes: 1 }),
      index: tail({ of: 'psiHat', every: 2 }),
    },
  });
  expect(Math.hypot(frequency[0] - 0.110455, frequency[1] + 0.104896)).toBeLessThan(3e-3);
  expect(Math.abs(index + 2)).toBeLessThan(0.15);
});

test('slices that do not exist, or stop being spacelike, end the run with the reason', async () => {
  const weak = pulse('1e-3 * exp(-r^2)', 40, 2);
  const fails = (problem, reason) => expect(resultsOf(problem)).rejects.toThrow(reason);
  await fails(pulse('1 / (1 + r^2)', 40, 1), /no such slice reaches scri: psi must fall off/);
  await fails(pulse('100 * exp(-r^2)', 40, 1), /closes the slice off/);
  await fails({ ...weak, formulation: hyperboloidalHarmonic({ layer: 1 }) }, /no slice reaches/);
  await fails({ ...weak, formulation: hyperboloidalHarmonic({ scri: 2 }) }, /must end at scri/);
  await fails({ ...weak, formulation: hyperboloidalHarmonic({ driver: 0 }) }, /no limit at scri/);
  await fails({ ...weak, initialData: brillLindquist({ holes: [{ mass: 1 }] }) }, /need data such/);
  await fails({ ...hole(1.5), initialData: undefined }, /need data such/);
  await fails(hole(2.5), /must start inside the horizon/);
  await fails(
    {
      ...weak,
      formulation: hyperboloidalHarmonic(),
      initialData: hyperboloidalPerturbation({ delta: '-2 * exp(-r^2)' }),
    },
    /at t = 0\.\d+, the slices stop being spacelike/,
  );
});
