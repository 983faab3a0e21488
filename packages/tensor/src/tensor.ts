/** A tensor is its components, one scalar expression each, and the ranges of its indices. */
import { AXIS_NAMES, negate, ZERO } from './scalar/build.js';
import { fingerprint } from './scalar/fingerprint.js';
import type { Expr } from './scalar/node.js';

/** What an index ranges over. Labels x, y, z and t are coordinate directions; others are frames. */
export interface Space {
  readonly name: string;
  readonly labels: readonly string[];
}

export const SPACE: Space = { name: 'space', labels: ['x', 'y', 'z'] };
export const SPACETIME: Space = { name: 'spacetime', labels: AXIS_NAMES };

export interface Slot {
  readonly space: Space;
  readonly up: boolean;
}

export interface Tensor {
  readonly slots: readonly Slot[];
  /** In row-major order: the last index runs fastest. */
  readonly components: readonly Expr[];
  /** Marks the shift: a derivative along this vector is upwinded. */
  readonly advects?: boolean;
}

export const LOWER: Slot = { space: SPACE, up: false };
export const UPPER: Slot = { space: SPACE, up: true };

export const scalar = (value: Expr): Tensor => ({ slots: [], components: [value] });
export const rangeOf = (slot: Slot): number => slot.space.labels.length;

/** Every combination of index values, in row-major order. */
export function indexValues(slots: readonly Slot[]): number[][] {
  return slots.reduce<number[][]>(
    (partial, slot) => partial.flatMap((head) => slot.space.labels.map((_, n) => [...head, n])),
    [[]],
  );
}

export const tensor = (slots: readonly Slot[], valueAt: (...index: number[]) => Expr): Tensor => ({
  slots,
  components: indexValues(slots).map((index) => valueAt(...index)),
});

export function componentOf({ slots, components }: Tensor, ...index: number[]): Expr {
  return components[slots.reduce((at, slot, n) => at * rangeOf(slot) + index[n], 0)];
}

export const mapTensor = ({ slots, components }: Tensor, map: (expr: Expr) => Expr): Tensor => ({
  slots,
  components: components.map((component) => map(component)),
});

/** Finds the tensor's symmetries: components that are equal, opposite or zero are computed once. */
export function shareComponents(original: Tensor): Tensor {
  if (original.slots.length === 0) return original;
  const known = new Map<number, Expr>([[0, ZERO]]);
  const share = (component: Expr): Expr => {
    const twin = known.get(fingerprint(component));
    if (twin) return twin;
    const opposite = negate(component);
    known.set(fingerprint(component), component).set(fingerprint(opposite), opposite);
    return component;
  };
  return { ...original, ...mapTensor(original, share) };
}
