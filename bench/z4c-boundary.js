// The tests of Ruiz, Hilditch and Bernuzzi (2011): what the conditions of each order reflect, how
// reflections converge, how they shift the density of a star, and black holes close to the boundary.
//
//   node bench/z4c-boundary.js [orders] [reflections] [star] [holes]
import { constraintPreserving, excision, sommerfeld } from '@lapse/boundaries';
import { z4c } from '@lapse/formulations';
import { asymptoticallyHarmonic, gammaDriver, onePlusLog } from '@lapse/gauges';
import { spherical } from '@lapse/grids';
import { brillLindquist, flat, kerrSchild } from '@lapse/initial-data';
import { perfectFluid, tovStar } from '@lapse/matter';
import { digits, history, runStudies, selfConvergence } from './history.js';

const boundaries = [constraintPreserving(), sommerfeld({ order: 4 })];
const system = {
  formulation: z4c({ kappa1: 0 }),
  gauge: { lapse: onePlusLog(), shift: gammaDriver({ mu: 1 }) },
};

const MONITOR = 'hamiltonian**2 + momentum_i momentum^i + Theta**2 + Z_i Z^i';

/** The root of ∫ r² C² dr from `least` outwards, in each frame. */
const normsOf = ({ frames }, least = 0) =>
  frames.map(({ x, values: [squares] }) =>
    Math.sqrt(
      squares.reduce((sum, each, n) => sum + (x[n] > least ? x[n] ** 2 * each : 0), 0) *
        (x[1] - x[0]),
    ),
  );

/** A pulse in χ and Γ̃ⁱ, so that Θ has a monopole and Z a dipole. */
async function orders() {
  const pulse = '1e-4 * exp(-r^2 / 4)';
  const dipole = [...'xyz'].map((axis) => [`Gt^${axis}`, `${axis} * ${pulse}`]);
  const normsUnder = async (boundary, spacing, until, count) => {
    const problem = {
      ...system,
      grid: spherical({ radius: 20, spacing, dissipation: 0.1 }),
      initialData: flat(),
      initialFields: { chi: `1 + ${pulse}`, ...Object.fromEntries(dipole) },
      boundary,
      time: { until },
    };
    return normsOf(await history(problem, [MONITOR], count));
  };
  for (const multipoles of [0, 1, 2, 3, 4]) {
    const boundary = constraintPreserving(multipoles ? { multipoles } : { absorbing: false });
    const coarse = await normsUnder(boundary, 1 / 8, multipoles ? 300 : 30, multipoles ? 30 : 3);
    const fine = await normsUnder(boundary, 1 / 16, 30, 3);
    // The pulse is as far from the boundary at t = 30 as at t = 10.
    const reflected = [coarse, fine].map((norms) => norms[3] / norms[1]);
    const late = multipoles ? `; norm at t = 100 and 300: ${digits([coarse[10], coarse[30]])}` : '';
    console.log(`L = ${multipoles}: reflects ${digits(reflected)} at spacings 1/8, 1/16${late}`);
  }
}

async function reflections() {
  const quantities = ['chi', 'hamiltonian', 'Theta'];
  for (const boundary of boundaries) {
    const runs = [];
    for (const factor of [1, 3, 9]) {
      const problem = {
        ...system,
        grid: spherical({ radius: 20, points: 80.5 * factor + 0.5, centring: 'vertex' }),
        initialData: flat(),
        initialFields: { chi: '1 + 0.01 * exp(-r^2 / 4)' },
        boundary,
        time: { until: 100, step: 0.0625 / factor },
      };
      runs.push(await history(problem, quantities, 10));
    }
    console.log(`${boundary.component.name}: orders at t = 10, 20, …, 100`);
    quantities.forEach((name, at) =>
      console.log(`  ${name}: ${digits(selfConvergence(runs, at).slice(1))}`),
    );
  }
}

/** Relative to its first value, from t = 20 to 100. */
async function meanDensity(radius, spacing, boundary) {
  const problem = {
    ...system,
    grid: spherical({ radius, spacing }),
    matter: [perfectFluid({ eos: 'polytrope', k: 100, gamma: 2, atmosphere: 1e-12 })],
    initialData: tovStar({ central_density: 1.28e-3 }),
    boundary,
    time: { until: 100 },
  };
  const { frames } = await history(problem, ['density'], 100);
  const [first, ...later] = frames.map(({ values }) => values[0][0]);
  return later.slice(20).reduce((sum, each) => sum + each / first / 80, 0);
}

async function star() {
  for (const spacing of [0.25, 0.125]) {
    const reference = await meanDensity(140, spacing, constraintPreserving());
    for (const boundary of boundaries) {
      const shift = digits((await meanDensity(20, spacing, boundary)) - reference);
      console.log(
        `${boundary.component.name}, spacing ${spacing}: central density off by ${shift}`,
      );
    }
  }
}

async function holes() {
  const grid = { radius: 20, spacing: 0.125, dissipation: 0.5 };
  const cases = {
    puncture: { grid: spherical(grid), initialData: brillLindquist() },
    'Kerr-Schild': {
      grid: spherical({ ...grid, inner_radius: 1.9 }),
      initialData: kerrSchild(),
      faces: { inner: excision() },
    },
  };
  for (const [name, parts] of Object.entries(cases))
    for (const shift of [gammaDriver(), asymptoticallyHarmonic()]) {
      const problem = {
        ...system,
        ...parts,
        gauge: { ...system.gauge, shift },
        boundary: constraintPreserving(),
        time: { until: 1000 },
      };
      const norms = normsOf(await history(problem, [MONITOR], 10), 2);
      console.log(`${name}, ${shift.component.name}: each 100M, ${digits(norms.slice(1))}`);
    }
}

await runStudies({ orders, reflections, star, holes });
