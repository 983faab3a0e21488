/** What a field output shows. */
import { blaming, type Expr, type Setup } from '@lapse/core';
import { field } from '@lapse/tensor';

export interface Quantity {
  readonly name: string;
  readonly value: Expr;
}

/** The independent components of all evolved fields. */
export const evolvedQuantities = ({ system }: Setup): Quantity[] =>
  system.fields.flatMap(({ components }) =>
    components.map(({ name }) => ({ name, value: field(name) })),
  );

/** Terms in the tensor language; the bare name of an evolved tensor stands for all its components. */
export function quantitiesOf(setup: Setup, label: string, terms: readonly string[]): Quantity[] {
  const { system } = setup;
  const quantities = terms.flatMap((term, at) => {
    const named = system.fields.filter(({ name }) => name === term);
    if (named.length === 1 && !system.environment.lookup(term, 0)) {
      return named[0].components.map(({ name }) => ({ name, value: field(name) }));
    }
    const value = blaming(['output', label, 'of', at], () => system.scalar(term));
    return [{ name: term, value }];
  });
  return [...new Map(quantities.map((each) => [each.name, each])).values()];
}
