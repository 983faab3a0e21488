/** Which boundary conditions go with which systems and grids. */
import { InputError, type Setup, type System } from '@lapse/core';
import { evaluate, ZERO } from '@lapse/tensor';

const hasFields = ({ fields }: System, ...names: string[]): boolean =>
  names.every((name) => fields.some((field) => field.name === name));

export const isZ4c = (system: System): boolean => hasFields(system, 'Khat', 'Theta', 'At', 'Gt');

export const isHarmonic = (system: System): boolean => hasFields(system, 'psi', 'Pi', 'Phi');

const isZ4 = (system: System): boolean => hasFields(system, 'K', 'Theta', 'Z', 'A', 'D');

const isWormhole = (system: System): boolean => hasFields(system, 'hr', 'ht');

/** The parameter ζ, which all the first-order Z systems have. */
function orderingOf({ environment }: System): number | undefined {
  const ordering = environment.lookup('ricciOrdering', 0);
  return ordering && evaluate(ordering.components)[0];
}

const unknownFor = ({ members }: System): string =>
  `is not known for the formulation "${members[0].name}"`;

const shiftObstacle = (system: System): string | undefined =>
  system.quantity('beta^i').components.every((part) => part === ZERO)
    ? undefined
    : 'of a first-order system needs the shift "zero"';

/** For each condition that is not for everyone, why it does not fit a problem. */
const OBSTACLES: Record<string, (system: System, grid?: string) => string | undefined> = {
  'constraint-preserving': (system, grid) => {
    if (isZ4(system)) return shiftObstacle(system);
    if (!isZ4c(system) && !isHarmonic(system)) return unknownFor(system);
    return grid === 'spherical'
      ? undefined
      : `of ${isZ4c(system) ? 'Z4c' : 'this system'} needs a smooth surface, which the grid "${grid}" lacks`;
  },
  'maximally-dissipative': (system) =>
    orderingOf(system) === undefined ? unknownFor(system) : shiftObstacle(system),
};

export function requireFit(name: string, { system, problem }: Setup): void {
  const grid = problem.grid?.component.name;
  const obstacle = OBSTACLES[name](system, grid);
  if (!obstacle) return;
  const fitting = Object.keys(OBSTACLES).filter((other) => !OBSTACLES[other](system, grid));
  const periodic = grid === 'cartesian' ? ['periodic'] : [];
  const sommerfeld = isWormhole(system) ? [] : ['sommerfeld'];
  const others = [...fitting, ...sommerfeld, 'excision', ...periodic].join(', ');
  throw new InputError(`the boundary "${name}" ${obstacle}; those that fit are ${others}`);
}

export const warn = ({ events }: Setup, message: string): void =>
  void events.emit('notice', `warning: ${message}`);

/** The windows are those of Bona et al. (2005). Nothing travels along the faces of a line. */
export function warnOfOrdering(name: string, setup: Setup, least: number): void {
  const zeta = orderingOf(setup.system) as number;
  const isLine = setup.problem.grid?.component.name === 'spherical' || isWormhole(setup.system);
  if (isLine || (least <= zeta && zeta <= 0)) return;
  warn(setup, `the boundary "${name}" is unstable at zeta = ${zeta}; take it from ${least} to 0`);
}
