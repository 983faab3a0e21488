/**
 * A fluid stores its primitive variables, and recovers them from the conserved ones after each stage.
 * They carry no waves of their own, so their derivatives are written in those of the other fields.
 */
import { InputError, type System } from '@lapse/core';
import {
  evaluator,
  field,
  linear,
  rewriter,
  ZERO,
  type Expr,
  type Field,
  type FieldComponent,
} from '@lapse/tensor';
import type { Evolved } from './principal-part.js';

/** Of the differences that give the slopes of the recovery, relative to the field. */
const STEP = 1e-5;

type StateAt = (leaves: readonly Expr[]) => number[];
type Slopes = (readonly [slope: number, source: string])[];

const namesOf = (fields: readonly Field[]): string[] =>
  fields.flatMap(({ components }) => components.map(({ name }) => name));

export function withoutRecovered(system: System, stateAt: StateAt, place: string): Evolved {
  const isRecovered = ({ name }: FieldComponent): boolean =>
    system.limits.has(name) && system.rates.get(name) === ZERO;
  const slopes = new Map<string, Slopes>();
  for (const member of system.members) {
    const own = system.fieldsOf(member);
    const recovered = own.filter(({ components }) => components.every(isRecovered));
    if (recovered.length === 0) continue;
    const evolved = own.filter((each) => !recovered.includes(each));
    const found = slopesOf(system, stateAt, namesOf(recovered), evolved);
    if (!found) {
      throw new InputError(
        `${member.kind} "${member.name}" is held at a floor or a cap ${place}, as in an atmosphere ` +
          'or a cold ideal gas, so it has no characteristic speeds there; choose another place',
      );
    }
    for (const [name, each] of found) slopes.set(name, each);
  }
  if (slopes.size === 0) return system;

  const rewrite = rewriter((node) => {
    if (node.op !== 'field' || node === field(node.name)) return undefined;
    const terms = slopes.get(node.name);
    return terms && linear(terms.map(([slope, name]) => [slope, field(name, node.derivative)]));
  });
  const kept = [...system.rates].filter(([name]) => !slopes.has(name));
  return {
    fields: system.fields.filter(({ components }) => !slopes.has(components[0].name)),
    rates: new Map(kept.map(([name, rate]) => [name, rewrite(rate)])),
    members: system.members,
    fieldsOf: (member) => system.fieldsOf(member),
  };
}

/** Nothing, if the limits do not leave a small change of each evolved component as it is. */
function slopesOf(
  system: System,
  stateAt: StateAt,
  recovered: readonly string[],
  evolved: readonly Field[],
): Map<string, Slopes> | undefined {
  const sources = namesOf(evolved);
  const { inputs, run } = evaluator(
    [...recovered, ...sources].map((name) => system.limits.get(name) ?? field(name)),
  );
  const state = stateAt(inputs);
  const sizes = evolved.map((each) =>
    Math.hypot(...stateAt(namesOf([each]).map((name) => field(name)))),
  );
  const slopes = new Map(recovered.map((name): [string, Slopes] => [name, []]));
  for (const [n, name] of sources.entries()) {
    const size = sizes[evolved.findIndex((each) => namesOf([each]).includes(name))];
    const step = STEP * (size || Math.min(...sizes.filter(Boolean)));
    const at = inputs.findIndex((leaf) => leaf === field(name));
    const [ahead, behind] = [step, -step].map((change) => run(state.with(at, state[at] + change)));
    const slope = (output: number): number => (ahead[output] - behind[output]) / (2 * step);
    if (!(Math.abs(slope(recovered.length + n) - 1) < 1e-3)) return undefined;
    recovered.forEach((target, output) => slopes.get(target)?.push([slope(output), name]));
  }
  return slopes;
}
