/** The Hamiltonian constraint for the regular part u of ψ (Brandt and Brügmann 1997). */
import { equations, RunError, type Solution } from '@lapse/core';
import { solveSpectral, sphericalChart, type SpectralSolution } from '@lapse/elliptic';
import { parseEquations } from '@lapse/tensor';
import { bowenYork, type Hole, type Vector } from './bowen-york.js';
import { cross, twoPunctureChart } from './chart.js';

export interface PunctureOptions {
  readonly masses: 'bare' | 'puncture';
  readonly accuracy: number;
}

const total = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);
const vectorOf = (entry: (i: number) => number): Vector => [entry(0), entry(1), entry(2)];

/** Samples u and then two bare masses. */
export function solvePunctures(given: readonly Hole[], options: PunctureOptions): Solution {
  const centre = vectorOf((i) => total(given.map(({ position }) => position[i])) / given.length);
  const holes = given.map((hole) => ({
    ...hole,
    position: vectorOf((i) => hole.position[i] - centre[i]),
  }));
  const solution = solveAboutOrigin(holes, options);
  const bare = [0, 1].map((at) => solution.at(`bare${at}`));
  if (!holes.every((_, at) => bare[at] > 0)) {
    throw new RunError('no positive bare masses give these masses; try smaller spins and momenta');
  }
  const orbital = given.map(({ position, momentum }) => cross(position, momentum));
  return {
    sample: (x, y, z) => solution.sample(x - centre[0], y - centre[1], z - centre[2]).concat(bare),
    results: {
      // By Gauss's theorem; the integral converges faster than the slope at infinity does.
      adm_mass: total(bare) + solution.integral('source') / (2 * Math.PI),
      puncture_masses: holes.map(({ position }, at) => solution.at(`end${at}`, position)),
      bare_masses: bare.slice(0, holes.length),
      momenta: given.map(({ momentum }) => momentum),
      adm_angular_momentum: vectorOf((i) =>
        total(given.map(({ spin }, at) => spin[i] + orbital[at][i])),
      ),
    },
  };
}

function solveAboutOrigin(
  holes: readonly Hole[],
  { masses, accuracy }: PunctureOptions,
): SpectralSolution {
  const [first, second] = holes;
  const unknown = masses === 'puncture';
  const targets = holes.map(({ mass, position }, at) => [
    `bare${at}`,
    { guess: mass, condition: `end${at} - given${at}`, at: position },
  ]);
  const names = {
    mass0: first.mass,
    mass1: second?.mass ?? 0,
    separation: second ? 2 * Math.hypot(...first.position) : 1,
  };
  const known = [0, 1].flatMap((at) => (unknown && holes[at] ? [] : `bare${at} = given${at}`));
  return solveSpectral({
    equations: equations(names)`
      ${bowenYork(holes)}
      ${parseEquations(known.join('\n'))}
      fields u
      source = delta^ik delta^jl A_ij A_kl / (8 (poles + u)**7)
      solve(u) = delta^ij d_ij(u) + source
      outer(u) = u

      # At each puncture, the ADM mass of the asymptotic end that it stands for.
      end0 = bare0 (1 + u + bare1 / (2 separation))
      end1 = bare1 (1 + u + bare0 / (2 separation))
      given0 = mass0
      given1 = mass1
    `,
    chart: second
      ? twoPunctureChart(first.position)
      : sphericalChart({ points: 24, scale: first.mass / 2 }),
    eigenvalues: unknown ? Object.fromEntries(targets) : {},
    accuracy,
    name: 'the puncture equation',
    advice: unknown
      ? 'Try a larger `accuracy`, or smaller spins and momenta: no puncture spins faster than 0.93 M²'
      : 'Try a larger `accuracy`: very unequal masses and wide separations converge slowly',
  });
}
