import { initialValues, InputError, type InitialData, type System } from '@lapse/core';
import { evaluate, substituteFields, type Expr, type Leaf } from '@lapse/tensor';

/** For derivatives of data that are only known numerically. */
const STEP = 1e-3;

/** Gives the values of field components and their derivatives in initial data, at an event. */
export async function frozenState(
  system: System,
  data: InitialData,
  event: readonly number[],
): Promise<(leaves: readonly Expr[]) => number[]> {
  const { values, solved } = initialValues(system, data);
  const solution = await data.solve?.();
  const names = solved.flatMap(({ components }) => components.map(({ name }) => name));
  const sampled = (slot: number, orders: readonly number[], place: readonly number[]): number => {
    const axis = orders.findIndex((order) => order > 0);
    if (axis < 0) return solution?.sample(place[0], place[1], place[2])[slot] ?? NaN;
    const [ahead, behind] = [STEP, -STEP].map((step) =>
      sampled(slot, orders.with(axis, orders[axis] - 1), place.with(axis, place[axis] + step)),
    );
    return (ahead - behind) / (2 * STEP);
  };
  const valueOf = (leaf: Leaf): number => {
    if (leaf.op === 'field' && names.includes(leaf.name))
      return sampled(names.indexOf(leaf.name), leaf.derivative, event);
    const value = leaf.op === 'symbol' ? event[[...'xyzt'].indexOf(leaf.name)] : undefined;
    if (value === undefined) throw new InputError(`the initial data give no value to ${leaf.name}`);
    return value;
  };
  const inData = substituteFields((name) => values.get(name));
  return (leaves) => evaluate(leaves.map(inData), valueOf);
}
