/**
 * A smooth tensor with rotational symmetry is a sum of polynomial shapes, times amplitudes that are
 * even in the radius (Ruiz, Alcubierre and Núñez 2008, equations 39 to 42 and 82 to 86).
 */
import { equations, type Equations } from '@lapse/core';
import { componentOf, Scope, tensor, type Bindings, type Space, type Tensor } from '@lapse/tensor';

/** Each `part` takes the amplitude of its `shape` out of a tensor. About a centre, `up` is zero. */
const geometry = (axial: number): Equations => equations({ axial })`
  euclid_ij = delta_ij
  metric euclid

  up_i = axial d_i(z)
  out_i = x_i - z up_i
  around_i = levi_ijk up^j x^k
  plane_ij = delta_ij - up_i up_j
  radius2 = out_i out^i
  along_ij = out_i out_j / radius2
  across_ij = (plane_ij - along_ij) / (2 - axial)

  shapeH_ij = plane_ij
  shapeJ_ij = 2 out_i out_j - radius2 plane_ij
  shapeB_ij = up_i up_j
  shapeC_ij = 2 sym(out_i up_j)
  shapeC1_ij = 2 sym(around_i out_j)
  shapeC2_ij = 2 sym(around_i up_j)
  partH^ij = (along^ij + across^ij) / 2
  partJ^ij = (along^ij - across^ij) / (2 radius2)
  partB^ij = up^i up^j
  partC^ij = sym(out^i up^j) / radius2
  partC1^ij = sym(around^i out^j) / radius2**2
  partC2^ij = sym(around^i up^j) / radius2

  shapeOut_i = out_i
  shapeUp_i = up_i
  shapeAround_i = around_i
  partOut^i = out^i / radius2
  partUp^i = up^i
  partAround^i = around^i / radius2
`;

export interface Shapes {
  /** `shape`, `twistShape`, `arrow` and `twistArrow`, each with its dual, such as `shapePart`. */
  readonly bindings: Bindings;
  /** N and T label the amplitudes of a symmetric tensor, and P and V those of a vector. */
  readonly letters: Readonly<Record<string, Space>>;
}

/** Amplitudes of the twist belong to axial fields. The label z marks what a mirror in z sets apart. */
export function shapesAbout(centre: 'origin' | 'axis'): Shapes {
  const isAxial = centre === 'axis';
  const scope = new Scope(geometry(Number(isAxial)));
  const bindings: Record<string, Tensor> = {};
  const family = (name: string, members: Record<string, string>): Space => {
    const space = { name: `the amplitudes of ${name}`, labels: Object.keys(members) };
    const stacked = (kind: string, indices: string, up: boolean): Tensor => {
      const layers = Object.values(members).map((each) => scope.evaluate(kind + each + indices));
      const slots = [{ space, up }, ...layers[0].slots];
      return tensor(slots, (layer, ...index) => componentOf(layers[layer], ...index));
    };
    const indices = /arrow/i.test(name) ? 'i' : 'ij';
    bindings[name] = stacked('shape', `_${indices}`, true);
    bindings[`${name}Part`] = stacked('part', `^${indices}`, false);
    return space;
  };
  const letters = {
    N: family('shape', { H: 'H', J: 'J', ...(isAxial && { B: 'B', z: 'C' }) }),
    T: family('twistShape', { z: 'C1', r: 'C2' }),
    P: family('arrow', { r: 'Out', ...(isAxial && { z: 'Up' }) }),
    V: family('twistArrow', { z: 'Around' }),
  };
  return { bindings, letters };
}
