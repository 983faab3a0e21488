/** The intrinsic curvature of a surface. */
import { addScaled, type SphereNode } from '@lapse/numerics';
import { Basis, type Surface } from './basis.js';
import type { SurfaceGeometry } from './geometry.js';

/** By the equation of Gauss. */
const RICCI_SCALAR = `(q^ij - s^i s^j) ricci(gamma)_ij + (q^ij q^kl - q^ik q^jl) bending_ij bending_kl`;

/** The first mesh of a search has this many steps from pole to pole, and each later one is half as wide. */
const [STEPS, ROUNDS] = [16, 12];

const nodeAt = (theta: number, phi: number): SphereNode => ({
  theta,
  phi,
  direction: [Math.sin(theta) * Math.cos(phi), Math.sin(theta) * Math.sin(phi), Math.cos(theta)],
  weight: 0,
});

/** The greatest value of a sum of harmonics. */
function peakOf({ symmetry, lMax }: Basis, coefficients: Float64Array): number {
  const offsets = (reach: number, step: number): number[] =>
    Array.from({ length: 2 * reach + 1 }, (_, n) => (n - reach) * step);
  let [best, peak] = [nodeAt(Math.PI / 2, 0), -Infinity];
  for (let round = 0; round < ROUNDS; round++) {
    const [reach, step] = [round ? 2 : STEPS / 2, Math.PI / STEPS / 2 ** round];
    const turns = symmetry.rotations === 'none' ? offsets(reach, 2 * step) : [0];
    const { theta, phi } = best;
    const nodes = offsets(reach, step).flatMap((down) =>
      turns.map((turn) => nodeAt(Math.max(0, Math.min(Math.PI, theta + down)), phi + turn)),
    );
    new Basis(symmetry, lMax, nodes).evaluate(coefficients).forEach(([value], n) => {
      if (value > peak) [best, peak] = [nodes[n], value];
    });
  }
  return peak;
}

/** The least and the greatest value of the Ricci scalar, between the nodes too. */
export function ricciRange(geometry: SurfaceGeometry, basis: Basis, surface: Surface): number[] {
  const coefficients = new Float64Array(basis.modes.length);
  geometry
    .probe([geometry.term(RICCI_SCALAR)])(basis, surface)
    .forEach(([value], n) =>
      addScaled(coefficients, basis.nodes[n].weight * value, basis.jets[n][0]),
    );
  return [-1, 1].map(
    (sign) =>
      sign *
      peakOf(
        basis,
        coefficients.map((each) => sign * each),
      ),
  );
}
