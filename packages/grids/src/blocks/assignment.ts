import { InputError } from '@lapse/core';
import type { Kernel } from '@lapse/kernels';
import { field, leavesOf, type Expr } from '@lapse/tensor';
import type { Scheme } from './scheme.js';

/** A kernel that overwrites some components in place. */
export function assignmentKernel(
  scheme: Scheme,
  values: ReadonlyMap<string, Expr>,
): { kernel: Kernel; needsGhosts: boolean } {
  const targets = scheme.components.map(({ name }) => name).filter((name) => values.has(name));
  const quantities = targets.map((name) => values.get(name) as Expr);
  const differentiated = leavesOf(quantities, 'field').filter((leaf) => leaf !== field(leaf.name));
  const circular = differentiated.find(({ name }) => values.has(name));
  if (circular)
    throw new InputError(`${circular.name} cannot be overwritten while it is differentiated`);
  const slots = targets.map((name) => scheme.slotOf(name));
  return {
    kernel: scheme.evaluationKernel('assignment', quantities, slots),
    needsGhosts: differentiated.length > 0,
  };
}
