/** Formulas that set evolved components on top of any initial data. */
import { didYouMean, formula, type Bindings, type Field } from '@lapse/tensor';
import { blaming, InputError, located } from '../errors.js';
import type { InitialData } from '../physics.js';

/** `value` in a formula is what the data give. */
export function withInitialFields(
  data: InitialData,
  formulas: Readonly<Record<string, number | string>>,
  params: Bindings,
): InitialData {
  const overrides = new Map(data.overrides);
  for (const [name, text] of Object.entries(formulas)) {
    const earlier = overrides.get(name);
    overrides.set(name, (given) =>
      blaming(['initial_fields', name], () =>
        formula(String(text), { ...params, value: earlier?.(given) ?? given }),
      ),
    );
  }
  return Object.keys(formulas).length > 0 ? { ...data, overrides } : data;
}

export function requireEvolved({ overrides }: InitialData, fields: readonly Field[]): void {
  const known = fields.flatMap(({ components }) => components.map(({ name }) => name));
  for (const name of overrides?.keys() ?? []) {
    if (known.includes(name)) continue;
    const hint = didYouMean(name, known) || `; the evolved ones are ${known.join(', ')}`;
    const path = ['initial_fields', name];
    throw located(new InputError(`no component "${name}" is evolved${hint}`, [path]));
  }
}
