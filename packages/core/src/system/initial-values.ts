/** Turns initial data into a value for every evolved component. */
import {
  chain,
  componentsFor,
  joinEquations,
  mapTensor,
  Scope,
  substituteFields,
  ZERO,
  type Environment,
  type Expr,
  type Field,
  type Tensor,
} from '@lapse/tensor';
import { InputError } from '../errors.js';
import type { InitialData, RHS, Solution } from '../physics.js';
import type { System } from './assemble.js';
import { requireEvolved } from './initial-fields.js';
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
  requireEvolved(data, system.fields);
  const view = viewOfData(data);
  const environment: Environment = {
    names: () => everything.names(),
    lookup: (name, rank) => everything.lookup(name, rank),
  };
  const valuesOf = (field: Field, at: number): Map<string, Expr> => {
    const given = chain(own.exports, maps[at], view).lookup(field.name, field.slots.length);
    const values = [...componentsOf(field, given)];
    return new Map(
      values.map(([name, value]) => [name, data.overrides?.get(name)?.(value) ?? value]),
    );
  };
  const maps: Environment[] = system.members.map((member) => {
    const { initial = joinEquations(), suffix = '' } = member.set;
    // A set reads its own fields as they will be, and so any other that the user has changed.
    const isChanged = ({ components }: Field): boolean =>
      components.some(({ name }) => data.overrides?.has(name));
    const ownFields: Environment = {
      names: () => [],
      lookup(name, rank) {
        const fits = (each: Field, wanted: string): boolean =>
          each.name === wanted && each.slots.length === rank;
        const field =
          system.fieldsOf(member).find((each) => fits(each, name + suffix)) ??
          system.fields.find((each) => fits(each, name) && isChanged(each));
        if (!field) return undefined;
        const values = valuesOf(
          field,
          system.members.findIndex((owner) => system.fieldsOf(owner).includes(field)),
        );
        return mapTensor(
          field.tensor,
          substituteFields((component) => values.get(component)),
        );
      },
    };
    return new Scope(initial, { environment: chain(ownFields, environment), suffix }).exports;
  });
  const everything = chain(view, ...maps);
  const values = system.members.flatMap((member, at) =>
    system.fieldsOf(member).flatMap((field) => [...valuesOf(field, at)]),
  );
  return { values: new Map(values), solved: own.fields, noise: data.noise };
}

/** The value of every component in empty flat space. */
export const flatValues = (system: System): RHS =>
  initialValues(system, { equations: joinEquations() }).values;
