/**
 * The vacuum equations for an orthonormal frame, its connection and the Weyl tensor, in the gauge
 * of Friedrich and Nagy (1999): the frame's time leg is ∂t, and its z leg is normal to z = constant.
 */
import {
  blaming,
  component,
  equations,
  formula,
  InputError,
  located,
  z,
  type Equations,
  type Expr,
} from '@lapse/core';
import type { Space } from '@lapse/tensor';

/** Each leg of the frame has the name of the axis that it starts out along. */
const LETTERS: Record<string, Space> = {
  ABCDEF: { name: 'the frame', labels: ['x', 'y', 'z', 't'] },
  IJKM: { name: 'the spatial frame', labels: ['x', 'y', 'z'] },
  UVW: { name: 'the surface z = constant', labels: ['x', 'y', 't'] },
  PQ: { name: 'the plane', labels: ['x', 'y'] },
};

/** The 37 fields, and the tensors that they make. The connection is ∇_A e_C = G_A^B_C e_B. */
const tensors = (f: Expr, push: readonly Expr[]): Equations => equations({ f, push }, LETTERS)`
  fields e_P^U, ez^a, turn_P_[UV], lean_[UV], bend_U, chi_(PQ), chi_P
  fields E_(PQ), E_P, B_(PQ), B_P
  eta_AB = delta_AB - 2 delta_At delta_Bt
  metric eta_AB
  u_A = -delta_At
  N_A = delta_Az

  frame_A^a = delta_At delta^a_t + delta_A^P e_P^U delta_U^a + N_A ez^a

  # The gauge: the time leg accelerates by F within the surface, whose mean curvature is f.
  F_A = delta_A^P delta_Pi push^i
  second_AB = delta_A^P (delta_B^Q chi_PQ - u_B chi_P) - u_A delta_B^P chi_P
    + (delta^PQ chi_PQ + f) u_A u_B
  across_AC = second_AC + N_A delta_C^U bend_U
  G_ABC = delta_B^U delta_C^V (delta_A^P turn_PUV + N_A lean_UV)
    + u_A (F_B u_C - u_B F_C) + N_B across_AC - N_C across_AB

  export electric_AB = delta_A^P delta_B^Q E_PQ + 2 sym(delta_A^P E_P N_B) - delta^PQ E_PQ N_A N_B
  export magnetic_AB = delta_A^P delta_B^Q B_PQ + 2 sym(delta_A^P B_P N_B) - delta^PQ B_PQ N_A N_B
  volume_ABC = levi_ABCt
  half_ABCD = antisym_CD(2 antisym_AB((eta_AC + 2 u_A u_C) electric_DB)
    + 2 u_C magnetic_DE volume^E_AB)
  C_ABCD = half_ABCD + half_CDAB

  raised^ab = eta^AB frame_A^a frame_B^b
  g_ab = inverse(raised)_ab
  export gamma_ij = g_ij
  export alpha = 1 / sqrt(-raised^tt)
  export beta^i = alpha**2 raised^ti
  export K_ij = (Lie(beta, gamma_ij) - dt(gamma_ij)) / (2 alpha)
`;

/** No torsion, a curvature that is Weyl's, and the Bianchi identity. */
const structure = (): Equations => equations({}, LETTERS)`
  constraint torsion_AC^a = 2 antisym_AC(frame_A^b d_b(frame_C^a) - G_A^B_C frame_B^a)
  constraint curvature_BCAD = 2 antisym_AD(frame_A^a d_a(G_DBC) + G_ABE G_D^E_C - G_A^E_D G_EBC)
    - C_BCAD
  constraint bianchi_BCD = frame^Aa d_a(C_ABCD) - G^AE_A C_EBCD - G^AE_B C_AECD
    - G^AE_C C_ABED - G^AE_D C_ABCE

  # The combinations that are symmetric hyperbolic. No constraint crosses z = constant.
  implicit(e_P^U) = torsion_tP^U
  implicit(ez^a) = torsion_tz^a
  implicit(turn_PUV) = curvature_UVtP
  implicit(lean_UV) = curvature_UVtz
  implicit(bend_U) = delta_U^P (curvature_zPtz + curvature_ztzP) + delta_Ut curvature_z^V_Vz
  implicit(chi_PQ) = sym(curvature_zPQt)
  implicit(chi_P) = curvature_z^V_VP
  implicit(E_PQ) = sym(bianchi_PtQ)
  implicit(E_P) = bianchi_ztP
  implicit(B_PQ) = sym(bianchi_PCD volume_Q^CD)
  implicit(B_P) = bianchi_zCD volume_P^CD
`;

/** The time leg starts normal to the slice, so the data's lapse and shift play no part. */
const initial = (): Equations => equations({}, LETTERS)`
  metric gamma
  first^i = delta^i_x / sqrt(gamma_xx)
  third^i = gamma^zi / sqrt(gamma^zz)
  triad_I^i = delta_Ix first^i + delta_Iy epsilon^ijk third_j first_k + delta_Iz third^i
  spin_IJK = triad_I^i triad_Jj D_i(triad_K^j)
  curve_IJ = triad_I^i triad_J^j K_ij
  G_IAB = delta_A^J delta_B^K antisym_JK(spin_IJK) + 2 antisym_AB(delta_At delta_B^J curve_IJ)
  electric_IJ = triad_I^i triad_J^j (ricci(gamma)_ij + K K_ij - K_ik K^k_j)
  magnetic_IJ = -sym(triad_I^i triad_J^j epsilon_i^kl D_k(K_lj))

  export e_P^U = triad_P^i delta_i^U
  export ez^a = third^i delta_i^a
  export turn_PUV = G_PUV
  export lean_UV = G_zUV
  export bend_U = G_zzU
  export chi_PQ = sym(G_PzQ)
  export chi_P = G_Pzt
  export E_PQ = sym(electric_PQ)
  export E_P = electric_Pz
  export B_PQ = magnetic_PQ
  export B_P = magnetic_Pz
`;

const source = z.union([z.number(), z.string()]);

export const friedrichNagy = component({
  kind: 'formulation',
  name: 'friedrich-nagy',
  description: 'A symmetric hyperbolic frame system for vacuum; it brings its own gauge',
  options: z.object({
    mean_curvature: source
      .default(0)
      .describe(
        'f, the divergence of the normal to z = constant: a formula in t, x, y, z and the params',
      ),
    acceleration: z
      .tuple([source, source])
      .default([0, 0])
      .describe('F, that of the time lines within those surfaces: two formulas'),
  }),
  create({ mean_curvature, acceleration }, { setup }) {
    if (setup.problem.matter?.length) {
      const cause = 'the formulation "friedrich-nagy" is for vacuum only';
      throw located(new InputError(cause, [['formulation'], ['matter', 0]]));
    }
    const parse = (key: string, text: string | number): Expr =>
      blaming(['formulation', key], () => formula(String(text), setup.params));
    const push = [...acceleration, 0].map((part) => parse('acceleration', part));
    return {
      equations: equations`
        ${tensors(parse('mean_curvature', mean_curvature), push)}
        ${structure()}
      `,
      initial: initial(),
    };
  },
});
