/** The fields on the first slice, from 3+1 data and a conformal factor. */
import {
  equations,
  InputError,
  located,
  viewOfData,
  type Equations,
  type Expr,
  type Setup,
} from '@lapse/core';
import {
  componentOf,
  constant,
  coordinates,
  evaluate,
  multiply,
  negate,
  POLAR_SINE,
  rewriter,
  Scope,
  sum,
  tensor,
  ZERO,
  type Tensor,
} from '@lapse/tensor';
import { DIRECTIONS, geometry, LETTERS } from './geometry.js';

/** A Cartesian tensor on the half-plane at one azimuth, along the radius and the unit sphere. */
function onSpheres(cartesian: Tensor, azimuth: number, time: number): Tensor {
  const [radius, cosine] = coordinates;
  const [cos, sin] = [Math.cos(azimuth), Math.sin(azimuth)];
  const inPlane = (out: Expr, up: Expr): Expr[] => [multiply(cos, out), multiply(sin, out), up];
  const scaled = (vector: readonly (Expr | number)[]): Expr[] =>
    vector.map((part) => multiply(radius, part));
  const outward = inPlane(POLAR_SINE, cosine);
  const basis = [outward, scaled(inPlane(cosine, negate(POLAR_SINE))), scaled([-sin, cos, ZERO])];
  const place = [...scaled(outward), constant(time)];
  const there = rewriter((node) => place[coordinates.indexOf(node)]);
  const slot = { space: DIRECTIONS, up: false };
  return tensor([slot, slot], (p, q) =>
    sum(
      basis[p].flatMap((left, i) =>
        basis[q].map((right, j) => multiply(left, right, there(componentOf(cartesian, i, j)))),
      ),
    ),
  );
}

function refuseData(cause: string): never {
  throw located(new InputError(cause, [['initial_data'], ['formulation']]));
}

/** The metric and the extrinsic curvature, which must have the symmetry that the grid assumes. */
function physicalSlice({ initialData, problem }: Setup, x: number): Tensor[] {
  if (new Scope(initialData.equations).fields.length > 0)
    refuseData('the conformal field equations take only initial data in closed form');
  const view = viewOfData(initialData);
  const at = (azimuth: number): Tensor[] =>
    ['gamma', 'K'].map((name) =>
      onSpheres(view.lookup(name, 2) as Tensor, azimuth, problem.time?.start ?? 0),
    );
  const valuesOf = (slice: Tensor[], y: number): number[] =>
    evaluate(
      slice.flatMap(({ components }) => components),
      { x, y },
    );
  const isSpherical = problem.grid?.options.l_max === undefined;
  const slice = at(0);
  const [here, turned] = [valuesOf(slice, 0.3), valuesOf(at(1), isSpherical ? -0.6 : 0.3)];
  const size = Math.max(...here.map(Math.abs));
  if (here.some((value, n) => Math.abs(value - turned[n]) > 1e-10 * size))
    refuseData(
      isSpherical
        ? 'without l_max the data must be spherically symmetric'
        : 'the data must be symmetric about the z axis',
    );
  return slice;
}

/**
 * The geodesics leave the slice along its normal, with f = 0 and a stationary Θ, as in Friedrich (2003).
 * `radius` is any one on the grid.
 */
export function initialFields(setup: Setup, factor: Expr, radius: number): Equations {
  const [physical, extrinsic] = physicalSlice(setup, radius);
  return equations({ factor, physical, extrinsic }, LETTERS)`
    ${geometry()}
    g_pq = factor**2 physical_pq
    first^p = inverse(g)^xp / sqrt(inverse(g)^xx)
    third^p = delta^p_φ / sqrt(g_φφ)
    second^p = sqrt(det(g)) inverse(g)^pq levi_qsu third^s first^u
    triad_i^p = delta_ix first^p + delta_iθ second^p + delta_iφ third^p
    export c_i^μ = triad_i^p delta_p^μ

    bracket_ijk = 2 antisym_ij(triad_i^p eth_p(triad_j^q)) g_qs triad_k^s
    koszul_ikj = (bracket_ijk - bracket_jki + bracket_kij) / 2
    curve_ij = factor triad_i^p triad_j^q extrinsic_pq
    export turn_iab = antisym_ab(delta_a^k delta_b^j koszul_ikj + 2 delta_at delta_b^j curve_ij)
    export f_i = 0

    # The connection differs by b from the physical one, whose Schouten tensor vanishes.
    b_a = delta_a^i triad_i^p eth_p(factor) / factor
    export P_ia = -triad_i^p eth_p(b_a) + G_i^c_a b_c - b_i b_a + eta_ia b_c b^c / 2
    export psi_ABCD = sym(weyl_abij Sigma^ab_AB Sigma^ij_CD) / (8 factor)

    export Theta = factor
    export h_a = factor b_a
    export bend = -factor b_a b^a / 2
  `;
}
