/**
 * Newton's method solves for the metric, the flow and the orbit within given surfaces. Around it, an
 * iteration moves the surfaces to where the density vanishes, and restores the baryon masses.
 */
import { equations, formula, type Expr } from '@lapse/core';
import {
  bisphericalCharts,
  refitted,
  solveSpectral,
  type Body,
  type Eigenvalue,
  type Patchwork,
} from '@lapse/elliptic';
import { ConvergenceError } from '@lapse/numerics';
import { superposed, type Guess } from './guess.js';
import type { StableBranch } from './isolated.js';
import { smoothed } from './potential.js';
import { gravity, star, vacuum, type Polytrope } from './thin-sandwich.js';

export interface Binary {
  readonly polytrope: Polytrope;
  readonly branch: StableBranch;
  readonly baryonMasses: readonly number[];
  readonly separation: number;
  readonly points: number;
}

/** What the outer iteration renews. */
interface StarState {
  readonly body: Body;
  /** The baryon mass of the isolated star that has the same central density. */
  readonly isolatedMass: number;
  readonly potential: Expr;
}

export interface Equilibrium {
  /** Its domains are the two stars, and then the space around each. */
  readonly solution: Patchwork;
  readonly bodies: readonly Body[];
  readonly iterations: number;
}

const MOST_ITERATIONS = 15;
/** A surface that keeps moving by this much is forming a cusp. */
const RUNAWAY = 0.03;
const ADVICE = 'Stars this close may be shedding mass; try a larger separation, or more points';

/**
 * The stars are nearly symmetric about the line of centres, so the azimuth needs the fewest points.
 * A distant companion needs more in radius, or its pull would drown in the error of a star's own.
 */
function gridOf({ points, separation }: Binary, bodies: readonly Body[]): Record<string, number> {
  const distance = separation / Math.min(...bodies.map(({ radius }) => radius));
  const extra = Math.max(0, Math.floor(Math.log2(distance / 4)));
  return {
    points: points + 2 * extra,
    polar: points + extra,
    azimuthal: 2 * Math.round(points / 3),
  };
}

/** The fields err by much less than the surfaces move, since the density vanishes there. */
const toleranceOf = (points: number): number => 5e-4 * 10 ** ((12 - points) / 6);

/** The centre is marked beside the line of centres, on which the charts are singular. */
const markOf = ({ centre, radius }: Body): [number, number, number] => [centre, radius / 30, 0];

function eigenvaluesOf({ separation }: Binary, guess: Guess): Record<string, Eigenvalue> {
  const [first, second] = guess.bodies.map(markOf);
  return {
    depth1: { guess: 1 - guess.flows[0].constant, condition: 'shortfall', at: first },
    depth2: { guess: 1 - guess.flows[1].constant, condition: 'shortfall', at: second },
    speed: { guess: guess.angularVelocity * separation, condition: 'imbalance', at: first },
    offset: { guess: 0, condition: 'imbalance', at: second },
  };
}

function solveWithin(
  binary: Binary,
  guess: Guess,
  stars: readonly StarState[],
  start?: Patchwork,
): { solution: Patchwork; stars: StarState[]; change: number } {
  const { polytrope, branch, baryonMasses, separation } = binary;
  const bodies = stars.map(({ body }) => body);
  const { balls, shells, weight, weightAt } = bisphericalCharts(bodies, gridOf(binary, bodies));
  const metric = (x: number, y: number, z: number): number[] => {
    const { psi, alpha, shift } = guess.metric(x, y, z);
    return [psi - 1, alpha * psi - 1, 0, shift, 0].map((each) => each / weightAt(x, y, z));
  };
  const interiors = stars.map(({ body: { radius }, isolatedMass, potential }, n) => ({
    chart: balls[n],
    equations: star(polytrope, {
      depth: n ? equations`depth = depth2` : equations`depth = depth1`,
      central: branch.withBaryonMass(isolatedMass).central,
      radius,
      separation,
      earlier: potential,
    }),
    guess: (x: number, y: number, z: number) => [
      ...metric(x, y, z),
      (guess.flows[n].slope * y) / radius,
    ],
  }));
  const solution = solveSpectral({
    equations: gravity(weight),
    domains: [
      ...interiors,
      ...shells.map((chart) => ({ chart, equations: vacuum(), guess: metric })),
    ],
    eigenvalues: eigenvaluesOf(binary, guess),
    start,
    accuracy: 1,
    tolerance: 0.03,
    name: 'the binary',
    advice: ADVICE,
  });

  const { speed, offset } = solution.eigenvalues;
  const before = start?.eigenvalues ?? { speed: Infinity, offset };
  let change = Math.max(Math.abs(speed / before.speed - 1), Math.abs(offset - before.offset));
  const next = stars.map(({ body, isolatedMass }, n) => {
    const part = solution.parts[n];
    const table = part.tabulated(['excess', 'Phi']);
    const moved = refitted(body, balls[n], (point) => table(...point)[0]);
    const ratio = baryonMasses[n] / part.integral('baryons');
    change = Math.max(change, moved.change, Math.abs(ratio - 1));
    return {
      body: moved.body,
      isolatedMass: isolatedMass * ratio,
      potential: smoothed(body, balls[n], (point) => table(...point)[1]),
    };
  });
  return { solution, stars: next, change };
}

export function findEquilibrium(binary: Binary): Equilibrium {
  const { branch, baryonMasses, separation, points } = binary;
  const isolated = baryonMasses.map((mass) => branch.withBaryonMass(mass));
  const guess = superposed(isolated, separation);
  let stars = guess.bodies.map((body, n) => ({
    body,
    isolatedMass: baryonMasses[n],
    potential: formula('slope * y', { slope: guess.flows[n].slope }),
  }));
  let solution: Patchwork | undefined;
  let change = Infinity;
  for (let iterations = 1; ; iterations++) {
    const before = change;
    ({ solution, stars, change } = solveWithin(binary, guess, stars, solution));
    if (change < toleranceOf(points)) return { solution, bodies: guess.bodies, iterations };
    const isRunningAway = iterations > 2 && change > Math.max(0.9 * before, RUNAWAY);
    if (isRunningAway || iterations === MOST_ITERATIONS) {
      const state = `after ${iterations} iterations its stars still change by ${change.toExponential(1)}`;
      throw new ConvergenceError(`the binary did not converge: ${state}. ${ADVICE}`, change);
    }
  }
}
