import { leavesOf, type Expr } from '@lapse/tensor';
import { InputError } from '../errors.js';

/**
 * Gives a field on each slice, in place of a time derivative. With `dx` the field is the integral of
 * the value from the lower end of x; with `outermost` it is everywhere the value at the upper end.
 */
export interface SliceEquation {
  readonly name: string;
  readonly kind: 'dx' | 'outermost';
  readonly value: Expr;
}

export const SLICE_OPERATORS = ['dx', 'outermost'] as const;

/** Orders the equations so that each needs only the fields of earlier ones. */
export function inSolvingOrder(equations: readonly SliceEquation[]): SliceEquation[] {
  if (equations.length === 0) return [];
  const isReady = ({ value }: SliceEquation): boolean =>
    leavesOf([value], 'field').every((leaf) => equations.every(({ name }) => name !== leaf.name));
  const ready = equations.filter(isReady);
  if (ready.length === 0) {
    throw new InputError(
      `the integrals ${equations.map(({ name }) => name).join(', ')} depend on themselves`,
    );
  }
  return [...ready, ...inSolvingOrder(equations.filter((each) => !ready.includes(each)))];
}
