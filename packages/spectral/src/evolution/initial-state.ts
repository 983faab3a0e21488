import { blaming, InputError, type InitialValues } from '@lapse/core';
import { runOnce } from '@lapse/kernels';
import { doubles, type Arithmetic } from '@lapse/numerics';
import { constant, coordinates, rewriter, TIME_AXIS, ZERO, type Expr } from '@lapse/tensor';
import type { Layout } from '../layout.js';
import { tabulate } from '../symbolic/tabulate.js';
import { Evaluation } from './evaluation.js';
import { write, type Buffer } from './machine.js';
import type { Operators } from './operators.js';

/** The data of each component as a function of x and y, at z = 0. */
export function closedForms(initial: InitialValues, layout: Layout, time: number): Expr[] {
  if (initial.solved.length > 0)
    throw new InputError('this takes only initial data in closed form');
  return onFirstSlice(initial, layout, time);
}

function onFirstSlice({ values }: InitialValues, { components }: Layout, time: number): Expr[] {
  const known = new Map([
    [coordinates[2], ZERO],
    [coordinates[TIME_AXIS], constant(time)],
  ]);
  const fix = rewriter((node) => known.get(node));
  return components.map((name) => fix(values.get(name) as Expr));
}

/** Data that were found numerically are sampled at (x, y, 0), and differentiated on the grid. */
function setSolved(
  state: Buffer,
  initial: InitialValues,
  time: number,
  layout: Layout,
  operators: Operators,
): void {
  const { machine } = operators;
  const { xs, ys, points } = layout;
  const names = initial.solved.flatMap(({ components }) => components.map(({ name }) => name));
  const values = layout.reduce(onFirstSlice(initial, layout, time));
  const evaluation = new Evaluation(layout, values, machine.precision, names);
  const samples = machine.allocate(names.length * points);
  ys.flatMap((y) => xs.map((x) => Array.from(initial.sample?.(x, y, 0) ?? []))).forEach((row, at) =>
    row.forEach((value, component) => (samples[0].values[component * points + at] = value)),
  );
  evaluation.open(operators);
  runOnce(machine.engine, [evaluation.calls(samples, state)]);
}

export function setInitialState(
  state: Buffer,
  initial: InitialValues,
  time: number,
  layout: Layout,
  operators: Operators,
): void {
  const { machine, line } = operators;
  const { xs, ys, components } = layout;
  const valuesIn = <T>(numbers: Arithmetic<T>, nodes: readonly T[]): T[] =>
    blaming(['initial_data'], () =>
      tabulate(numbers, closedForms(initial, layout, time), nodes, ys).flat(),
    );
  if (initial.solved.length > 0) setSolved(state, initial, time, layout, operators);
  else if (machine.precision === 'double') state[0].values.set(valuesIn(doubles, xs));
  else valuesIn(machine.numbers, line.nodes).forEach((value, at) => write(state, at, value));
  if (!initial.noise) return;
  let at = 0;
  for (const name of components)
    for (const y of ys) for (const x of xs) state[0].values[at++] += initial.noise(name, x, y, 0);
}
