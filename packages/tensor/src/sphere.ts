/**
 * Derivatives on the unit sphere, whose coordinates are y = cos θ and the azimuth z. The index values
 * θ and φ are its unit vectors, and spinor components refer to the spin frame that goes with them.
 */
import { partialAlong } from './geometry.js';
import {
  add,
  call,
  coordinates,
  divide,
  multiply,
  negate,
  subtract,
  sum,
  ZERO,
} from './scalar/build.js';
import { IMAGINARY_UNIT } from './scalar/complex.js';
import { partial } from './scalar/derivative.js';
import type { Expr } from './scalar/node.js';
import { isSpinor } from './spinors.js';
import { componentOf, tensor, type Slot, type Space, type Tensor } from './tensor.js';

export const SPHERE: Space = { name: 'the sphere', labels: ['θ', 'φ'] };

const cosine = coordinates[1];

/** sin θ. */
export const POLAR_SINE = call('sqrt', subtract(1, multiply(cosine, cosine)));

/**
 * The largest spin weight in a component, if all its indices are spinors or belong to spaces with θ
 * and φ. Its other weights differ from this by even numbers.
 */
export function spinWeightOf(slots: readonly Slot[], index: readonly number[]): number | undefined {
  let weight = 0;
  for (const [at, { space, up }] of slots.entries()) {
    if (isSpinor(space)) weight += up ? index[at] - 0.5 : 0.5 - index[at];
    else if (!space.labels.includes('θ')) return undefined;
    else if (SPHERE.labels.includes(space.labels[index[at]])) weight++;
  }
  return weight;
}

/** How a component changes as the frame turns: by i s times itself, if it has the spin weight s. */
function turning(value: Tensor, index: readonly number[], weight: Expr): Expr {
  const own = componentOf(value, ...index);
  const parts = value.slots.map((slot, at) => {
    const { labels } = slot.space;
    if (isSpinor(slot.space))
      return multiply(spinWeightOf([slot], [index[at]]) as number, IMAGINARY_UNIT, own);
    const along = (label: string): Expr =>
      componentOf(value, ...index.with(at, labels.indexOf(label)));
    if (labels[index[at]] === 'θ') return negate(along('φ'));
    return labels[index[at]] === 'φ' ? along('θ') : ZERO;
  });
  return sum([...parts, multiply(weight, IMAGINARY_UNIT, own)]);
}

function alongSphere(value: Tensor, index: number[], weight: Expr): [theta: Expr, phi: Expr] {
  const own = componentOf(value, ...index);
  const turn = multiply(divide(cosine, POLAR_SINE), turning(value, index, weight));
  return [
    negate(multiply(POLAR_SINE, partial(own, 1))),
    add(divide(partial(own, 2), POLAR_SINE), turn),
  ];
}

/** The covariant derivative along θ and φ, and the partial one along any other direction. */
export const sphereGradient = (value: Tensor, space: Space, weight: Expr): Tensor =>
  tensor([{ space, up: false }, ...value.slots], (direction, ...index) => {
    const leg = SPHERE.labels.indexOf(space.labels[direction]);
    if (leg >= 0) return alongSphere(value, index, weight)[leg];
    return partialAlong(componentOf(value, ...index), space, direction);
  });

/** ð for the sign +1 and its conjugate for −1, normalised as by Goldberg et al. (1967). */
export const eth = (value: Tensor, sign: 1 | -1, weight: Expr): Tensor =>
  tensor(value.slots, (...index) => {
    const [theta, phi] = alongSphere(value, index, weight);
    return negate(add(theta, multiply(sign, IMAGINARY_UNIT, phi)));
  });
