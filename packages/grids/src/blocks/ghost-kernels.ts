/** Kernels that fill ghost zones from other points. */
import {
  entry,
  span,
  stencilWeights,
  type Assignment,
  type Kernel,
  type Scalars,
} from '@lapse/kernels';
import { linear, multiply, symbol, type Expr } from '@lapse/tensor';
import type { StoredComponent } from '../geometry/symmetry.js';
import { RESULT, STATE } from './scheme.js';

/** `RESULT` = ± `STATE`. Only a strided copy can run backwards along x. */
export const copyKernel = (
  components: number,
  strided: boolean,
  slots: readonly number[] = span(0, components - 1),
): Kernel => ({
  name: 'copy',
  strided,
  passes: [
    {
      assignments: slots.map((slot): Assignment => [
        entry(RESULT, slot),
        multiply(symbol(`sign${slot}`), entry(STATE, slot)),
      ]),
    },
  ],
});

/** The scalars that make a copy a reflection along the given axes. */
export function copyScalars(
  components: readonly StoredComponent[],
  mirrored: readonly number[],
): Scalars {
  const signOf = ({ parity }: StoredComponent): number =>
    mirrored.reduce((sign, axis) => sign * parity[axis], 1);
  return Object.fromEntries(
    components.map((component, slot) => [`sign${slot}`, signOf(component)]),
  );
}

/** The state n points inwards from the point being filled. */
export const inwardArray = (n: number): string => `inward${n}`;

export function extrapolationKernel(components: number, points: number): Kernel {
  const weights = stencilWeights(span(1, points), 0);
  const value = (slot: number): Expr =>
    linear(weights.map((weight, n) => [weight, entry(inwardArray(n + 1), slot)]));
  const assignments = span(0, components - 1).map((slot): Assignment => [
    entry(RESULT, slot),
    value(slot),
  ]);
  return { name: 'extrapolate', passes: [{ assignments }] };
}
