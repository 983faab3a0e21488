import type { InitialValues } from '@lapse/core';
import { requireSymmetric } from '@lapse/grids/internal';
import type { Triple } from '@lapse/kernels';
import { ZERO } from '@lapse/tensor';
import { Algebra } from './algebra.js';
import { Store } from './store.js';

/** Numerical data are sampled at every entry, and differentiated on the shell where that is needed. */
export function setInitialState(store: Store, initial: InitialValues, time: number): void {
  const { shell, components, fields } = store;
  const { radii } = shell.ray;
  if (!shell.directions) {
    const points = [0.2, 0.5, 0.8].map((share): Triple => {
      const radius = radii[Math.round(share * radii.length)];
      return [0.48 * radius, 0.6 * radius, 0.64 * radius];
    });
    requireSymmetric(initial, fields, { symmetry: shell.symmetry, flips: [], points, time });
  }
  const data = new Store(shell, initial.solved);
  data.open(store.parts.engine);
  const sampled = initial.solved.flatMap((each) => each.components.map(({ name }) => name));
  for (let at = 0; at < shell.length && initial.sample; at++) {
    const values = initial.sample(...shell.positionOf(at));
    data.components.forEach((name, n) => (data.array(n)[at] = values[sampled.indexOf(name)]));
  }
  const formulas = components.map((name) => data.carry(initial.values.get(name) ?? ZERO));
  new Algebra(data, formulas).run(time).forEach((values, n) => {
    for (let at = 0; at < shell.length; at++) {
      // Data may be singular on scri, where round-off would pass for a value.
      if ((at + 1) % radii.length === 0) values[at] = NaN;
      values[at] += initial.noise?.(components[n], ...shell.positionOf(at)) ?? 0;
    }
    shell.project(values);
    store.array(n).set(values);
  });
  data.parts.storage.free();
}
