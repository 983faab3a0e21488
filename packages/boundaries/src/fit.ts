/** Which boundary conditions go with which systems and grids. */
import { PrincipalPart } from '@lapse/characteristics';
import { InputError, type Setup, type System } from '@lapse/core';
import { evaluate, field, withRespectTo, ZERO } from '@lapse/tensor';

const hasFields = ({ fields }: System, ...names: string[]): boolean =>
  names.every((name) => fields.some((each) => each.name === name));

export const isZ4c = (system: System): boolean => hasFields(system, 'Khat', 'Theta', 'At', 'Gt');

export const isHarmonic = (system: System): boolean => hasFields(system, 'psi', 'Pi', 'Phi');

export const isFriedrichNagy = (system: System): boolean =>
  hasFields(system, 'ez', 'lean', 'E', 'B');

const isZ4 = (system: System): boolean => hasFields(system, 'K', 'Theta', 'Z', 'A', 'D');

const isWormhole = (system: System): boolean => hasFields(system, 'hr', 'ht');

/** The parameter ζ, which all the first-order Z systems have. */
function orderingOf({ environment }: System): number | undefined {
  const ordering = environment.lookup('ricciOrdering', 0);
  return ordering && evaluate(ordering.components)[0];
}

const unknownFor = ({ members }: System): string =>
  `is not known for the formulation "${members[0].name}"`;

export const hasShift = (system: System): boolean =>
  system.quantity('beta^i').components.some((part) => part !== ZERO);

/** With a shift, every wave must ride on it, and only gradients along the face may come in with it. */
function shiftObstacle(system: System): string | undefined {
  if (!hasShift(system)) return undefined;
  if (!isZ4(system)) return `of "${system.members[0].name}" needs the shift "zero"`;
  if (!hasFields(system, 'B')) return 'of Z4 needs a shift that is zero or evolved';
  if (withRespectTo(field('beta^x'))(system.rates.get('alpha') ?? ZERO) === ZERO)
    return 'of Z4 with a shift needs a slicing that has its advection term';
  const { fields } = new PrincipalPart(system);
  const own = system.members
    .filter(({ kind }) => kind === 'lapse' || kind === 'shift')
    .flatMap((member) => system.fieldsOf(member))
    .find((each) => fields.includes(each));
  return own && `of Z4 has no condition for the gauge's field "${own.name}"`;
}

/** For each surface, the names of its sides. Two sides along different axes meet in an edge. */
const SIDES: Partial<Record<string, string[]>> = { box: ['x', 'y', 'z'], cylinder: ['outer', 'z'] };

/** The axes that end in a side with this condition. */
function axesWith(name: string, { grid, problem: { boundary, faces = {} } }: Setup): string[] {
  return (SIDES[grid.surface ?? ''] ?? []).filter((axis) =>
    ['lower', 'upper'].some(
      (end) => (faces[`${axis}_${end}`] ?? faces[axis] ?? boundary)?.component.name === name,
    ),
  );
}

/** Whether faces along two axes have this condition, and so meet in an edge. */
export const hasEdges = (name: string, setup: Setup): boolean => axesWith(name, setup).length > 1;

/** The shape of the outer faces, if they are smooth. */
export type Surface = 'symmetric sphere' | 'sphere' | 'plane';

export function surfaceOf(setup: Setup): Surface | undefined {
  const { surface } = setup.grid;
  if (surface === 'symmetric sphere' || surface === 'sphere') return surface;
  return surface === 'box' && !hasEdges('constraint-preserving', setup) ? 'plane' : undefined;
}

const lacksSurface = (what: string, { problem }: Setup): string =>
  `of ${what} needs a smooth surface, which the grid "${problem.grid?.component.name}" lacks`;

/** The frame is adapted to the surfaces z = constant, and to no others. */
const frameObstacle = (setup: Setup): string | undefined =>
  axesWith('maximally-dissipative', setup).join() === 'z'
    ? undefined
    : 'of Friedrich-Nagy is for the faces along z alone';

/** For each condition that is not for everyone, why it does not fit a problem. */
const OBSTACLES: Record<string, (system: System, setup: Setup) => string | undefined> = {
  'constraint-preserving': (system, setup) => {
    if (isZ4(system)) return shiftObstacle(system);
    if (isZ4c(system)) return surfaceOf(setup) ? undefined : lacksSurface('Z4c', setup);
    return isHarmonic(system) ? undefined : unknownFor(system);
  },
  'maximally-dissipative': (system, setup) => {
    if (isFriedrichNagy(system)) return frameObstacle(setup);
    return orderingOf(system) === undefined ? unknownFor(system) : shiftObstacle(system);
  },
};

export function requireFit(name: string, setup: Setup): void {
  const { system, grid } = setup;
  const obstacle = OBSTACLES[name](system, setup);
  if (!obstacle) return;
  const fitting = Object.keys(OBSTACLES).filter((other) => !OBSTACLES[other](system, setup));
  const periodic = grid.surface === 'box' ? ['periodic'] : [];
  const sommerfeld = isWormhole(system) ? [] : ['sommerfeld'];
  const others = [...fitting, ...sommerfeld, 'excision', ...periodic].join(', ');
  throw new InputError(`the boundary "${name}" ${obstacle}; those that fit are ${others}`);
}

export const warn = ({ events }: Setup, message: string): void =>
  void events.emit('notice', `warning: ${message}`);

/** The windows are those of Bona et al. (2005). Nothing travels along the faces of a line. */
export function warnOfOrdering(name: string, setup: Setup, least: number): void {
  const zeta = orderingOf(setup.system) as number;
  const isLine = setup.grid.surface === 'symmetric sphere' || isWormhole(setup.system);
  if (isLine || (least <= zeta && zeta <= 0)) return;
  warn(setup, `the boundary "${name}" is unstable at zeta = ${zeta}; take it from ${least} to 0`);
}
