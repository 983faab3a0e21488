/** Ψ₄ on coordinate spheres about the origin, in harmonics of spin weight −2. */
import { equations, type Equations, type Evolution } from '@lapse/core';
import { addScaled, sphereQuadrature, spinHarmonic } from '@lapse/numerics';
import { modesUpTo } from './modes.js';

/**
 * The tetrad is l, n = (u ± s)/√2 and m = (south + i east)/√2, made orthonormal in the order φ, r, θ
 * (Baker et al. 2002). The sign makes Ψ₄ the second time derivative of h₊ − i h× far away.
 */
const weylEquations = (): Equations => equations`
  metric gamma
  axis^i = x delta^iy - y delta^ix
  east^i = axis^i / sqrt(axis_j axis^j)
  ray^i = x^i - east_j x^j east^i
  s^i = ray^i / sqrt(ray_j ray^j)
  south^i = epsilon^ijk east_j s_k

  # The electric part of the Weyl tensor and the turned magnetic part, up to terms that m does not see.
  electric_ij = ricci(gamma)_ij + K K_ij - K_ik K^k_j - 4 pi S_ij
  magnetic_ij = s^k (D_k(K_ij) - sym_ij(D_i(K_jk)))
  outgoing_ij = magnetic_ij - electric_ij
  real = outgoing_ij (south^i south^j - east^i east^j) / 2
  imaginary = -outgoing_ij south^i east^j

  # Per unit solid angle.
  area = sqrt(det(gamma) gamma^ij d_i(r) d_j(r)) r**2
`;

/** What is measured on one sphere: its areal radius, its mean lapse, then re and im of each mode. */
export type Sample = number[];

/** Gives a sample for each radius. */
export function extractor(
  evolution: Evolution,
  radii: readonly number[],
  lMax: number,
): () => Sample[] {
  const { system, domain } = evolution;
  const scope = system.scope(weylEquations());
  const interpolate = domain.interpolator(
    ['real', 'imaginary', 'area', 'alpha'].map((name) =>
      system.eliminateTime(scope.evaluate(name).components[0]),
    ),
  );
  const { rotations = 'none', flips = [[1, 1, 1]] } = domain.symmetry ?? {};
  const isAxial = rotations !== 'none';
  // Spare rings keep the grid's own high multipoles from aliasing into the modes.
  const rings = 2 * Math.ceil(lMax / 2) + 6;
  const nodes = sphereQuadrature(rings, isAxial ? 1 : 2 * rings, flips);
  const modes = modesUpTo(lMax);

  // What each node's re Ψ₄ and im Ψ₄ add to the modes. In a mirror image Ψ₄ is conjugated.
  const responses = nodes.map(({ direction, weight }) => {
    const [ofReal, ofImaginary] = [0, 1].map(() => new Float64Array(2 * modes.length));
    for (const signs of flips) {
      const [x, y, z] = direction.map((n, a) => n * signs[a]);
      const harmonics = modes.map(([l, m]) =>
        isAxial && m !== 0 ? [0, 0] : spinHarmonic(-2, l, m, Math.acos(z), Math.atan2(y, x)),
      );
      const [share, handedness] = [weight / flips.length, signs[0] * signs[1] * signs[2]];
      addScaled(
        ofReal,
        share,
        harmonics.flatMap(([re, im]) => [re, -im]),
      );
      addScaled(
        ofImaginary,
        share * handedness,
        harmonics.flatMap(([re, im]) => [im, re]),
      );
    }
    return [ofReal, ofImaginary];
  });

  return () =>
    radii.map((radius) => {
      const points = nodes.map(
        ({ direction: [x, y, z] }) => [radius * x, radius * y, radius * z] as const,
      );
      const amplitudes = new Float64Array(2 * modes.length);
      let [area, lapse] = [0, 0];
      interpolate(points, evolution.time).forEach(([re, im, density, alpha], n) => {
        addScaled(amplitudes, re, responses[n][0]);
        addScaled(amplitudes, im, responses[n][1]);
        area += nodes[n].weight * density;
        lapse += nodes[n].weight * density * alpha;
      });
      return [Math.sqrt(area / (4 * Math.PI)), lapse / area, ...amplitudes];
    });
}
