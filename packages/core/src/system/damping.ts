/** How fast the equations damp their own fields. It limits the time step, however coarse the grid. */
import { evaluate, evaluator, field, ZERO, type Expr, type Field } from '@lapse/tensor';
import type { RHS } from '../physics.js';
import type { Member, System } from './assemble.js';
import { flatValues } from './initial-values.js';

export interface Damping {
  readonly member: Member;
  readonly field: Field;
  readonly rate: number;
}

const NUDGE = 1e-6;
/** Rates that differ by less than this fraction are the same. */
const AGREEMENT = 1e-3;
/** A rate that is the same at both events holds on any grid; one that varies may be large only off it. */
const EVENTS: Record<string, number>[] = [
  { x: 0.31, y: 0.23, z: 0.17, t: 1.3 },
  { x: 0.67, y: 0.41, z: 0.53, t: 2.9 },
];

/** Equations that start from data of their own have no flat state, and are taken about zero. */
function restingState(system: System): RHS {
  try {
    return flatValues(system);
  } catch (error) {
    if (error instanceof Error && ['EquationError', 'InputError'].includes(error.name))
      return new Map();
    throw error;
  }
}

/** For each component u, −∂(∂t u)/∂u in empty flat space, at each of the events. */
function selfDamping(system: System): Map<string, number>[] {
  const names = [...system.rates.keys()];
  const state = restingState(system);
  const { inputs, run } = evaluator([...system.rates.values()]);
  const sources = inputs.map((leaf): Expr => {
    if (leaf.op !== 'field') return leaf;
    return (leaf === field(leaf.name) && state.get(leaf.name)) || ZERO;
  });
  return EVENTS.map((event) => {
    const values = evaluate(sources, ({ name }) => event[name] ?? NaN);
    const rates = names.map((name, at): [string, number] => {
      const own = inputs.findIndex((leaf) => leaf === field(name));
      if (own < 0) return [name, 0];
      const [below, above] = [-NUDGE, NUDGE].map((by) => run(values.with(own, values[own] + by)));
      return [name, (below[at] - above[at]) / (2 * NUDGE)];
    });
    return new Map(rates);
  });
}

/** The greatest rate at which a field is damped everywhere alike, if any is. */
export function stiffestDamping(system: System): Damping | undefined {
  const found = selfDamping(system);
  const all = system.members.flatMap((member) =>
    system.fieldsOf(member).flatMap((each) =>
      each.components.flatMap(({ name }): Damping[] => {
        const [rate, other] = found.map((rates) => rates.get(name) ?? 0);
        return Math.abs(rate - other) < AGREEMENT * rate ? [{ member, field: each, rate }] : [];
      }),
    ),
  );
  return all.sort((a, b) => b.rate - a.rate)[0];
}
