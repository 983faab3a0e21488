/** Solves the Hamiltonian constraint for hyperboloidal Bowen-York data, and measures the slice. */
import { equations, type Equations, type Results, type Solution } from '@lapse/core';
import { solveSpectral, type Chart, type Patchwork } from '@lapse/elliptic';
import { horizonOfData } from '@lapse/horizons';
import { maxNorm, norm } from '@lapse/numerics';
import { Scope } from '@lapse/tensor';
import { distanceFrom, trumpetSlope, type Options, type Throat } from './holes.js';
import type { Vector } from './slice.js';

/** By the number of rotations that change nothing. */
const SYMMETRIES = [
  { rotations: 'none', accuracy: 1e-6, lMax: 8 },
  { rotations: 'axial', accuracy: 1e-10, lMax: 24 },
  { rotations: 'spherical', accuracy: 1e-10, lMax: 0 },
] as const;

/** The series still hold this far inside a throat, where a trial surface may stray. */
const BEHIND_THROAT = 0.97;

/** A spiral that meets no axis that a user would choose, since a chart is singular on its own. */
const DIRECTIONS = Array.from({ length: 12 }, (_, n) => {
  const [theta, phi] = [Math.acos((2 * n - 11) / 12), 2.4 * n + 1];
  return [Math.sin(theta) * Math.cos(phi), Math.sin(theta) * Math.sin(phi), Math.cos(theta)];
});

const constraint = (data: Equations): Equations => equations`
  ${data}
  violation = delta^ij (Omega d_ij(Omega) - 3/2 d_i(Omega) d_j(Omega)) + meanCurvature**2 / 6
    - Omega**6 delta^ik delta^jl A_ij A_kl / 4 - 4 pi rho
`;

function innerCondition(curvature: number, hole: Throat): Equations {
  const R = distanceFrom(hole);
  return hole.surface === 'throat'
    ? equations({ R })`inner(u) = R normal^i d_i(Omega) / Omega + 1`
    : equations({ R, U: trumpetSlope(curvature, hole) })`inner(u) = log(Omega / (U R))`;
}

/** How far a sphere about a hole can grow before it nears scri or the other hole. */
function roomAround(hole: Throat, { holes, scri_radius }: Options): number {
  const others = holes
    .filter((other) => other !== hole)
    .map(({ position }) => 0.45 * norm(position.map((each, a) => each - hole.position[a])));
  return Math.min(0.98 * (scri_radius - norm(hole.position)), ...others);
}

/** The largest violation between the nodes, over K²/6, on spheres about each hole and near scri. */
function residualOf(solution: Patchwork, data: Equations, options: Options): number {
  const spheres = options.holes.flatMap((hole) =>
    [0.1, 0.3, 0.5, 0.7, 0.9, 1].map((share) => ({
      centre: hole.position,
      radius: hole.radius * (roomAround(hole, options) / hole.radius) ** share,
    })),
  );
  for (const share of [0.2, 0.6, 0.95])
    spheres.push({ centre: [0, 0, 0], radius: share * options.scri_radius });
  const isOutside = (point: Vector): boolean =>
    options.holes.every(
      ({ position, radius }) => norm(point.map((each, a) => each - position[a])) > radius,
    );
  const points = spheres.flatMap(({ centre: [x, y, z], radius }) =>
    DIRECTIONS.map((n): Vector => [x + radius * n[0], y + radius * n[1], z + radius * n[2]]),
  );
  const { components } = new Scope(constraint(data)).evaluate('6 violation / meanCurvature**2');
  return maxNorm(solution.interpolator(components)(points.filter(isOutside)).flat());
}

export function solveBowenYork(
  options: Options,
  data: Equations,
  charts: readonly Chart[],
  notify: (message: string) => void,
): Solution {
  const { holes, mean_curvature, scri_radius } = options;
  const { rotations, accuracy, lMax } = SYMMETRIES[charts[0].rotations.length];
  const solution = solveSpectral({
    equations: equations`
      ${constraint(data)}
      solve(u) = violation / Omega**2
    `,
    domains: charts.map((chart, n) => ({
      chart,
      equations: holes[n] && innerCondition(mean_curvature, holes[n]),
    })),
    accuracy: options.accuracy ?? accuracy,
    name: 'the solve for the conformal factor',
    advice: 'Try a larger "accuracy", a smaller boost or a larger radius',
  });
  const [x, y, z] = DIRECTIONS[5].map((each) => scri_radius * each);
  const results: Results = {
    omega_max: solution.maximum('Omega').value,
    scri_slope: solution.at('x^i d_i(Omega) / r', [x, y, z]),
    points: solution.parts.map(({ points }) => points),
    residual: residualOf(solution, data, options),
  };
  if (!options.horizons) return { sample: solution.sample, results };

  const masses = holes.map((hole, n) => {
    const found = horizonOfData({
      equations: data,
      interpolator: (quantities) => solution.interpolator(quantities),
      rotations,
      centre: hole.position,
      radii: [BEHIND_THROAT * hole.radius, roomAround(hole, options)],
      lMax,
    });
    if (!found)
      notify(`No horizon lies outside the throat of hole ${n + 1}; a larger c moves it out.`);
    const mass = found?.irreducible_mass ?? NaN;
    const measured = {
      irreducible_mass: mass,
      angular_momentum: found?.angular_momentum,
      extremality: norm(found?.angular_momentum ?? []) / (2 * mass ** 2),
      ricci_range: found?.ricci.map((each) => each * mass ** 2),
      polar_radii: found && [1, -1].map((end) => found.radiusTowards([0, 0, end])),
    };
    for (const [name, value] of Object.entries(measured))
      results[holes.length > 1 ? `${name}_${n + 1}` : name] = (found && value) ?? null;
    return mass;
  });
  if (holes.length > 1) results.mass_ratio = masses[0] / masses[1] || null;
  return { sample: solution.sample, results };
}
