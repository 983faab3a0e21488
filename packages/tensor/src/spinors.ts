/** Space spinors (Sommers 1980), with the conventions of Penrose and Rindler (1984). */
import { IndexError } from './language/indexed.js';
import { multiply, negate, ONE, ZERO } from './scalar/build.js';
import { complexParts, fromParts, IMAGINARY_UNIT } from './scalar/complex.js';
import { componentOf, tensor, type Slot, type Space, type Tensor } from './tensor.js';

export const SPINOR: Space = { name: 'the spinors', labels: ['0', '1'] };

export const isSpinor = ({ name }: Space): boolean => name === SPINOR.name;

/** κ^A = ε^AB κ_B and κ_B = κ^A ε_AB, with ε_01 = ε^01 = 1. */
export function moveSpinorIndex(value: Tensor, position: number): Tensor {
  const { space, up } = value.slots[position];
  return tensor(value.slots.with(position, { space, up: !up }), (...index) => {
    const other = componentOf(value, ...index.with(position, 1 - index[position]));
    return up === (index[position] === 0) ? negate(other) : other;
  });
}

/** The Hermitian conjugate, which takes o to ι and ι to −o. Other indices are left alone. */
export const hermitianConjugate = (value: Tensor): Tensor =>
  tensor(value.slots, (...index) => {
    const flips = value.slots.map(({ space }) => isSpinor(space));
    const other = index.map((each, at) => (flips[at] ? 1 - each : each));
    const zeros = index.filter((each, at) => flips[at] && each === 0).length;
    const [re, im] = complexParts(componentOf(value, ...other));
    return multiply((-1) ** zeros, fromParts([re, negate(im)]));
  });

/** σ_i^A_B. The spin axis is z, or x in a frame that has the legs θ and φ of a sphere. */
export function pauliMatrices(vector: Slot): Tensor {
  const { labels, name } = vector.space;
  const axes = labels.includes('θ') ? ['θ', 'φ', 'x'] : ['x', 'y', 'z'];
  if (!axes.every((axis) => labels.includes(axis)))
    throw new IndexError(`pauli needs the directions ${axes.join(', ')}, which ${name} lacks`);
  const matrices = [
    [ZERO, ONE, ONE, ZERO],
    [ZERO, negate(IMAGINARY_UNIT), IMAGINARY_UNIT, ZERO],
    [ONE, ZERO, ZERO, negate(ONE)],
  ];
  const slots = [vector, { space: SPINOR, up: true }, { space: SPINOR, up: false }];
  return tensor(
    slots,
    (i, row, column) => matrices[axes.indexOf(labels[i])]?.[2 * row + column] ?? ZERO,
  );
}
