import { blaming, InputError, type InitialValues } from '@lapse/core';
import { doubles, type Arithmetic } from '@lapse/numerics';
import { constant, coordinates, rewriter, TIME_AXIS, ZERO, type Expr } from '@lapse/tensor';
import type { Layout } from '../layout.js';
import { tabulate } from '../symbolic/tabulate.js';
import { write, type Buffer } from './machine.js';
import type { Operators } from './operators.js';

/** The data of each component as a function of x and y, at z = 0. */
export function closedForms(
  { values, solved }: InitialValues,
  { components }: Layout,
  time: number,
): Expr[] {
  if (solved.length > 0) throw new InputError('this grid takes only initial data in closed form');
  const known = new Map([
    [coordinates[2], ZERO],
    [coordinates[TIME_AXIS], constant(time)],
  ]);
  const fix = rewriter((node) => known.get(node));
  return components.map((name) => fix(values.get(name) as Expr));
}

export function setInitialState(
  state: Buffer,
  initial: InitialValues,
  time: number,
  layout: Layout,
  { machine, line }: Operators,
): void {
  const { xs, ys, components } = layout;
  const valuesIn = <T>(numbers: Arithmetic<T>, nodes: readonly T[]): T[] =>
    blaming(['initial_data'], () =>
      tabulate(numbers, closedForms(initial, layout, time), nodes, ys).flat(),
    );
  if (machine.precision === 'double') state[0].values.set(valuesIn(doubles, xs));
  else valuesIn(machine.numbers, line.nodes).forEach((value, at) => write(state, at, value));
  if (!initial.noise) return;
  let at = 0;
  for (const name of components)
    for (const y of ys) for (const x of xs) state[0].values[at++] += initial.noise(name, x, y, 0);
}
