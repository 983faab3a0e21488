/** What a binary in equilibrium reports, and how it is sampled. */
import type { Solution } from '@lapse/core';
import { bisphericalCharts, type Patchwork } from '@lapse/elliptic';
import { findEquilibrium, type Binary } from './equilibrium.js';
import { densityOf } from './isolated.js';

/** Each is bounded, and at infinity does not vanish faster than the unknowns do. */
const TABULATED = [
  ...['u', 'v', 'B^x', 'B^y', 'B^z'],
  ...['xx', 'xy', 'xz', 'yy', 'yz'].map((indices) => `scaledA_${indices}`),
  ...['excess', 'velocity^x', 'velocity^y', 'velocity^z'],
];

/** The signs that ψ, αψ, βⁱ, A_ij, the density and vⁱ take in half a turn about z. */
const HALF_TURN = [1, 1, -1, -1, 1, 1, 1, -1, 1, -1, 1, 1, -1, -1, 1];

/** A sweep or a convergence test asks for the same binary in each of its runs. */
let latest: { key: string; solution: Solution } | undefined;

export function solveBinary(binary: Binary): Solution {
  const key = JSON.stringify({ ...binary, branch: undefined });
  if (latest?.key !== key) latest = { key, solution: measured(binary) };
  return latest.solution;
}

function measured(binary: Binary): Solution {
  const { polytrope, branch, baryonMasses, separation } = binary;
  const { solution, bodies, iterations } = findEquilibrium(binary);
  const { weightAt } = bisphericalCharts(bodies);
  const { speed, offset } = solution.eigenvalues;
  const axis = offset * separation;
  const stars = solution.parts.slice(0, 2);
  const total = (term: string, parts = solution.parts): number =>
    parts.reduce((sum, part) => sum + part.integral(term), 0);

  // By Gauss's theorem, the fall-off of ψ and αψ at infinity is the integral of their sources.
  const mass = total('energy');
  const komarMass = (mass + total('tension')) / 2;
  const isolatedMasses = baryonMasses.map((each) => branch.withBaryonMass(each).mass);
  let table: Patchwork['sample'] | undefined;
  const sample = (x: number, y: number, z: number): number[] => {
    table ??= solution.tabulated(TABULATED);
    const [u, v, bx, by, bz, xx, xy, xz, yy, yz, excess, ...velocity] = table(x + axis, y, z);
    const weight = weightAt(x + axis, y, z);
    return [
      1 + weight * u,
      1 + weight * v,
      ...[bx, by, bz].map((each) => weight * each),
      ...[xx, xy, xz, yy, yz, -xx - yy].map((each) => weight ** 2 * each),
      densityOf(polytrope, excess),
      ...velocity,
    ];
  };
  // Equal stars are exact images of each other, as a grid with a half turn demands.
  const isEqual = baryonMasses[0] === baryonMasses[1];
  return {
    sample: (x, y, z) =>
      isEqual && x < 0
        ? sample(-x, -y, z).map((value, at) => HALF_TURN[at] * value)
        : sample(x, y, z),
    results: {
      adm_mass: mass,
      adm_angular_momentum: total('angularMomentum', stars),
      angular_velocity: speed / separation,
      binding_energy: mass - isolatedMasses[0] - isolatedMasses[1],
      virial_error: komarMass / mass - 1,
      baryon_masses: stars.map((part) => part.integral('baryons')),
      isolated_masses: isolatedMasses,
      central_densities: stars.map(
        (part, n) => part.tabulated(['density'])(bodies[n].centre, 0, 0)[0],
      ),
      centres: bodies.map(({ centre }) => centre - axis),
      iterations,
    },
  };
}
