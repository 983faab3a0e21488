/** Turns initial data into a value for every evolved component. */
import {
  chain,
  componentsFor,
  joinEquations,
  Scope,
  ZERO,
  type Environment,
  type Expr,
  type Field,
  type Tensor,
} from '@lapse/tensor';
import { InputError } from '../errors.js';
import type { InitialData, RHS, Solution } from '../physics.js';
import type { System } from './assemble.js';
import { derivedQuantities, flatSpace } from './view.js';

export interface InitialValues {
  /** In terms of the coordinates, the time and the `solved` fields. */
  readonly values: RHS;
  readonly solved: readonly Field[];
  readonly sample?: Solution['sample'];
  readonly noise?: InitialData['noise'];
}

/** What the data export, completed to the 3+1 view. */
export function viewOfData(data: InitialData): Environment {
  const given = chain(new Scope(data.equations).exports, new Scope(flatSpace).exports);
  return chain(given, new Scope(derivedQuantities, { environment: given }).exports);
}

function componentsOf(field: Field, value: Tensor | undefined): Iterable<[string, Expr]> {
  if (!value) return field.components.map(({ name }) => [name, ZERO]);
  try {
    return componentsFor(field, value);
  } catch (error) {
    throw new InputError(`in the initial value of ${field.name}, ${(error as Error).message}`);
  }
}

/** A field's value comes from the data if they name it, then from its owner's `initial`. */
export function initialValues(system: System, data: InitialData): InitialValues {
  const own = new Scope(data.equations);
  own.check([]);
  const view = viewOfData(data);
  const environment: Environment = {
    names: () => everything.names(),
    lookup: (name, rank) => everything.lookup(name, rank),
  };
  const maps = system.members.map(
    ({ set }) =>
      new Scope(set.initial ?? joinEquations(), { environment, suffix: set.suffix }).exports,
  );
  const everything = chain(view, ...maps);
  const values = system.members.flatMap((member, at) => {
    const sources = chain(own.exports, maps[at], view);
    return system
      .fieldsOf(member)
      .flatMap((field) => [...componentsOf(field, sources.lookup(field.name, field.slots.length))]);
  });
  return { values: new Map(values), solved: own.fields, noise: data.noise };
}

/** The value of every component in empty flat space. */
export const flatValues = (system: System): RHS =>
  initialValues(system, { equations: joinEquations() }).values;
