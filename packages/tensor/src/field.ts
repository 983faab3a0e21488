/** Unknown tensors: which components are independent, and how each behaves in a mirror. */
import { AXIS_NAMES, field, multiply, ZERO } from './scalar/build.js';
import { indexValues, tensor, type Slot, type Tensor } from './tensor.js';

/** Neighbouring index positions that are symmetric (+1) or antisymmetric (−1) among themselves. */
export interface Symmetry {
  readonly positions: readonly number[];
  readonly sign: 1 | -1;
}

export interface FieldComponent {
  /** The field's name with the index values, as in `gamma_xy` or `beta^z`. */
  readonly name: string;
  readonly index: readonly number[];
  /** The sign it takes under x → −x, y → −y and z → −z. */
  readonly parity: readonly number[];
}

export interface Field {
  readonly name: string;
  readonly slots: readonly Slot[];
  /** A pseudotensor, such as a magnetic field, takes one more sign in a mirror. */
  readonly axial: boolean;
  /** The independent components. */
  readonly components: readonly FieldComponent[];
  /** All components, in terms of the independent ones. */
  readonly tensor: Tensor;
}

/** Writes a name with its indices, as in `Gamma^k_ij`. */
export function withIndices(name: string, indices: { label: string; up: boolean }[]): string {
  const marker = (up: boolean, at: number): string =>
    at > 0 && indices[at - 1].up === up ? '' : up ? '^' : '_';
  return name + indices.map(({ label, up }, at) => marker(up, at) + label).join('');
}

export const componentName = (
  name: string,
  slots: readonly Slot[],
  index: readonly number[],
): string =>
  withIndices(
    name,
    slots.map(({ space, up }, at) => ({ label: space.labels[index[at]], up })),
  );

/** Sorts each symmetric group of an index; the sign is that of the permutation, or zero. */
function canonical(index: number[], symmetries: readonly Symmetry[]): [number[], number] {
  const sorted = [...index];
  let factor = 1;
  for (const { positions, sign } of symmetries) {
    const values = positions.map((position) => index[position]);
    values.forEach((value, at) => {
      for (const later of values.slice(at + 1)) {
        if (later < value) factor *= sign;
        if (later === value && sign < 0) factor = 0;
      }
    });
    values.sort((a, b) => a - b).forEach((value, at) => (sorted[positions[at]] = value));
  }
  return [sorted, factor];
}

export function declareField(
  name: string,
  slots: readonly Slot[] = [],
  { symmetries = [], axial = false }: { symmetries?: readonly Symmetry[]; axial?: boolean } = {},
): Field {
  const isIndependent = (index: number[]): boolean => {
    const [sorted, factor] = canonical(index, symmetries);
    return factor !== 0 && sorted.every((value, at) => value === index[at]);
  };
  const parityOf = (index: number[]): number[] =>
    AXIS_NAMES.slice(0, 3).map((axis) => {
      const along = index.filter((value, at) => slots[at].space.labels[value] === axis).length;
      return (along + Number(axial)) % 2 === 0 ? 1 : -1;
    });
  return {
    name,
    slots,
    axial,
    components: indexValues(slots)
      .filter(isIndependent)
      .map((index) => ({
        name: componentName(name, slots, index),
        index,
        parity: parityOf(index),
      })),
    tensor: tensor(slots, (...index) => {
      const [sorted, factor] = canonical(index, symmetries);
      return factor === 0 ? ZERO : multiply(factor, field(componentName(name, slots, sorted)));
    }),
  };
}
