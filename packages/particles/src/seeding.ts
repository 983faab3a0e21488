/** Puts the first particles of a species in place. */
import { InputError } from '@lapse/core';
import { runOnce, type Assignment } from '@lapse/kernels';
import type { Population } from './population.js';
import { Program, type Model } from './program.js';
import { NUMBER, plainName, type Species } from './species.js';

/** Every process sees all the particles, and keeps its part of them. */
export function seed(species: Species, { laws }: Model, population: Population): void {
  const { name, capacity } = species;
  const columns = population.columns(population.division.capacity);
  for (const column of Object.values(columns)) column.fill(0);
  const byField = new Map(
    laws.fields.map((field) => [
      plainName(field.name),
      field.components.map((component) => columns[plainName(component.name)]),
    ]),
  );
  const [first, end] = population.division.seeds;
  let total = 0;
  species.seed((particle) => {
    const number = total++;
    if (number < first || number >= end) return;
    columns[NUMBER][number - first] = number;
    for (const field in particle) {
      const [parts, value] = [byField.get(field), particle[field]];
      if (parts?.length !== (typeof value === 'number' ? 1 : value.length))
        throw new InputError(`the particles "${name}" have no field "${field}" of that size`);
      for (let at = 0; at < parts.length; at++)
        parts[at][number - first] = typeof value === 'number' ? value : value[at];
    }
  });
  if (total === 0) throw new InputError(`"${name}" has no particles`);
  if (total > capacity)
    throw new InputError(`"${name}" has ${total} particles, but a capacity of ${capacity}`);
  population.count = Math.max(0, Math.min(total, end) - first);
}

/** Carries out the `start(…)` equations. False if a result is not finite. */
export function applyStarts(model: Model, population: Population, time: number): boolean {
  if (model.laws.starts.size === 0) return true;
  const program = new Program(model);
  const assignments = [...program.inSpace(model.laws.starts)].map(
    ([component, value]): Assignment => [program.column(component), value],
  );
  const kernel = program.finish('start of particles', [{ assignments, watched: true }]);
  kernel.prepare({ t: time });
  const calls = [kernel.call(population.count, population.arrays(0, 0))];
  return runOnce(model.domain.state.engine, [calls]);
}
