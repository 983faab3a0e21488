/** Puts the first particles of a species in place. */
import { InputError } from '@lapse/core';
import { runOnce, type Assignment } from '@lapse/kernels';
import { totalOf, type Division } from './division.js';
import type { Population } from './population.js';
import { Program, type Model } from './program.js';
import { NUMBER, plainName, type Species } from './species.js';

/** Every process sees all the particles, and keeps its part of them. */
export function seed(
  species: Species,
  { laws, grid }: Model,
  division: Division,
  population: Population,
): void {
  const { name, capacity } = species;
  const columns = population.columns(population.capacity);
  for (const column of Object.values(columns)) column.fill(0);
  const byField = new Map(
    laws.fields.map((field) => [
      plainName(field.name),
      field.components.map((component) => columns[plainName(component.name)]),
    ]),
  );
  const shares = division.evenParts(capacity);
  const starts = shares.map((_, rank) => totalOf(shares.slice(0, rank)));
  const first = starts[grid.crew.rank];
  const end = first + shares[grid.crew.rank].count;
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
  population.layOut(
    shares.map((share, rank) => ({
      ...share,
      count: Math.max(0, Math.min(share.count, total - starts[rank])),
    })),
  );
}

/** Carries out the `start(…)` equations. False if a result is not finite. */
export function applyStarts(model: Model, population: Population, time: number): boolean {
  if (model.laws.starts.size === 0) return true;
  const program = new Program(model);
  const assignments = [...program.inSpace(model.laws.starts)].map(
    ([component, value]): Assignment => [program.column(component), value],
  );
  const kernel = program.finish('start of particles', [{ assignments, watched: true }]);
  const { layout } = population;
  kernel.prepare(layout, { t: time });
  const jobs = layout.own.map((chunk) => [
    kernel.call(layout, chunk, { arrays: population.arrays(0, chunk.from) }),
  ]);
  return runOnce(model.grid.engine, jobs);
}
