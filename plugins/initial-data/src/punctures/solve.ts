/** The Hamiltonian constraint for the regular part u of ψ (Brandt and Brügmann 1997). */
import { equations, RunError, type Solution } from '@lapse/core';
import { solveSpectral, sphericalChart, type SpectralSolution } from '@lapse/elliptic';
import { horizonOfData } from '@lapse/horizons';
import { dot, Matrix, maxNorm, solveLinear } from '@lapse/numerics';
import { bowenYork, type Hole, type Vector } from './bowen-york.js';
import { cross, twoPunctureChart } from './chart.js';

export interface PunctureOptions {
  readonly masses: 'bare' | 'puncture' | 'horizon';
  readonly accuracy: number;
}

/** A solution for holes with bare masses, whose mean position is the origin. */
interface Solved {
  readonly holes: readonly Hole[];
  readonly solution: SpectralSolution;
}

const total = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);
const vectorOf = (entry: (i: number) => number): Vector => [entry(0), entry(1), entry(2)];

/** Samples u and then two bare masses. */
export function solvePunctures(given: readonly Hole[], options: PunctureOptions): Solution {
  const centre = vectorOf((i) => total(given.map(({ position }) => position[i])) / given.length);
  const centred = given.map((hole) => ({
    ...hole,
    position: vectorOf((i) => hole.position[i] - centre[i]),
  }));
  const solved =
    options.masses === 'bare'
      ? solveBare(centred, options.accuracy)
      : matchMasses(centred, options);
  const { holes, solution } = solved;
  const bare = holes.map(({ mass }) => mass);
  const [first, second = 0] = bare;
  const orbital = given.map(({ position, momentum }) => cross(position, momentum));
  return {
    sample: (x, y, z) => [
      solution.sample(x - centre[0], y - centre[1], z - centre[2])[0],
      first,
      second,
    ],
    results: {
      // By Gauss's theorem; the integral converges faster than the slope at infinity does.
      adm_mass: total(bare) + solution.integral('source') / (2 * Math.PI),
      puncture_masses: punctureMasses(solved),
      bare_masses: bare,
      momenta: given.map(({ momentum }) => momentum),
      adm_angular_momentum: vectorOf((i) =>
        total(given.map(({ spin }, at) => spin[i] + orbital[at][i])),
      ),
    },
  };
}

function solveBare(holes: readonly Hole[], accuracy: number, start?: SpectralSolution): Solved {
  const [first, second] = holes;
  const solution = solveSpectral({
    equations: equations`
      ${bowenYork(holes)}
      fields u
      source = delta^ik delta^jl A_ij A_kl / (8 (poles + u)**7)
      solve(u) = delta^ij d_ij(u) + source
      outer(u) = u
    `,
    chart: second
      ? twoPunctureChart(first.position)
      : sphericalChart({ points: 24, scale: first.mass / 2 }),
    accuracy,
    start,
    name: 'the puncture equation',
    advice: 'Try a larger `accuracy`: a bare mass far below the separation converges slowly',
  });
  return { holes, solution };
}

const separationOf = (holes: readonly Hole[]): number =>
  holes.length > 1 ? 2 * Math.hypot(...holes[0].position) : Infinity;

/** The ADM mass of the asymptotic end that each puncture stands for. */
const punctureMasses = ({ holes, solution }: Solved): number[] =>
  holes.map(({ mass, position }, at) => {
    const companion = (holes[1 - at]?.mass ?? 0) / (2 * separationOf(holes));
    return mass * (1 + solution.at('u', position) + companion);
  });

/** A puncture's own horizon is nearly a coordinate sphere, so a few harmonics describe it. */
const HORIZON_DEGREE = 4;

function irreducibleMasses(solved: Solved): number[] {
  const { holes, solution } = solved;
  const slice = equations`
    ${bowenYork(holes)}
    fields u
    export gamma_ij = (poles + u)**4 delta_ij
    export K_ij = A_ij / (poles + u)**2
  `;
  return punctureMasses(solved).map((end, at) => {
    const { mass, position } = holes[at];
    const found = horizonOfData({
      equations: slice,
      interpolator: (quantities) => solution.interpolator(quantities),
      rotations: 'none',
      centre: position,
      radii: [mass ** 2 / (8 * end), Math.min(0.75 * mass, separationOf(holes) / 2)],
      lMax: HORIZON_DEGREE,
    });
    if (found) return found.irreducible_mass;
    throw new RunError(
      `no horizon was found around puncture ${at + 1}. Try a wider separation, or masses = "puncture"`,
    );
  });
}

/** The inverse of the mass formula of Christodoulou (1970). */
const irreducibleMassOf = ({ mass, spin }: Hole): number =>
  Math.sqrt((mass ** 2 + Math.sqrt(mass ** 4 - dot(spin, spin))) / 2);

const MOST_SOLVES = 25;
/** In the logarithm of a bare mass. */
const LONGEST_STEP = 0.5;
const SMALLEST_BARE_MASS = 0.01;

/** Broyden's method for the bare masses, on coarse grids until they are nearly right. */
function matchMasses(wanted: readonly Hole[], { masses, accuracy }: PunctureOptions): Solved {
  const measure = masses === 'horizon' ? irreducibleMasses : punctureMasses;
  const targets = wanted.map(masses === 'horizon' ? irreducibleMassOf : ({ mass }) => mass);
  const slopes = Matrix.identity(wanted.length);
  let bare = targets;
  let last: { solved: Solved; misses: number[]; step: number[] } | undefined;
  for (let n = 0; n < MOST_SOLVES; n++) {
    const enough = Math.max(accuracy, Math.min(1e-3, maxNorm(last?.misses ?? [1]) / 100));
    const holes = wanted.map((hole, at) => ({ ...hole, mass: bare[at] }));
    const solved = solveBare(holes, enough, last?.solved.solution);
    const misses = measure(solved).map((mass, at) => Math.log(mass / targets[at]));
    if (enough === accuracy && maxNorm(misses) <= accuracy) return solved;
    // A change of grid moves the masses too, which says nothing about their slopes.
    if (last && last.solved.solution.points.join() === solved.solution.points.join()) {
      const { step, misses: before } = last;
      const size = dot(step, step) || 1;
      slopes
        .apply(step)
        .forEach((expected, i) =>
          step.forEach((part, j) =>
            slopes.add(i, j, ((misses[i] - before[i] - expected) * part) / size),
          ),
        );
    }
    const full = solveLinear(slopes, misses);
    const step = Array.from(full, (part) => -part * Math.min(1, LONGEST_STEP / maxNorm(full)));
    bare = bare.map((mass, at) => mass * Math.exp(step[at]));
    last = { solved, misses, step };
    if (bare.some((mass, at) => mass < SMALLEST_BARE_MASS * targets[at])) break;
  }
  const miss = maxNorm(last?.misses ?? []).toExponential(1);
  throw new RunError(
    `no bare masses were found that give these ${masses} masses: they still differ by ${miss}. ` +
      'Try smaller spins and momenta',
  );
}
