import { InputError, located, viewOfData, type InitialData } from '@lapse/core';
import { evaluate, joinEquations, leavesOf, Scope } from '@lapse/tensor';

/** On the half-plane y = 0, these vanish in quasi-isotropic coordinates on a maximal slice. */
const CONDITIONS = {
  'quasi-isotropic coordinates': ['inverse(gamma)^xx / inverse(gamma)^zz - 1', 'inverse(gamma)^xz'],
  'a maximal slice': ['K'],
};
const PLACES = [0.3, 1.7, 6.1].map((x) => ({ x, y: 0, z: 0.6 * x, t: 0 }));

/**
 * The variables have no room for other data, and would silently drop a part of them. Fields that are
 * yet to be solved for get arbitrary values, so the coordinates must suit them all; the slice of such
 * data is not tested.
 */
export function requireGauge(data: InitialData, formulation: string): void {
  const scope = new Scope(joinEquations(), { environment: viewOfData(data) });
  for (const [need, terms] of Object.entries(CONDITIONS)) {
    const values = terms
      .map((term) => scope.evaluate(term).components[0])
      .filter((value) => terms.length > 1 || leavesOf([value], 'field').length === 0);
    const sizes = PLACES.flatMap((place: Record<string, number>) =>
      evaluate(values, ({ op, name }) => (op === 'symbol' ? place[name] : 1.1 + name.length / 7)),
    );
    if (!sizes.some((size) => Math.abs(size) > 1e-8)) continue;
    const cause = `the formulation "${formulation}" needs initial data with ${need}`;
    throw located(new InputError(cause, [['formulation'], ['initial_data']]));
  }
}
