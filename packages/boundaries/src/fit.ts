/** Which boundary conditions go with which systems and grids. */
import { InputError, type Setup, type System } from '@lapse/core';

const hasFields = ({ fields }: System, ...names: string[]): boolean =>
  names.every((name) => fields.some((field) => field.name === name));

export const isZ4c = (system: System): boolean => hasFields(system, 'Khat', 'Theta', 'At', 'Gt');

/** For each condition that is not for everyone, why it does not fit a problem. */
const OBSTACLES: Record<string, (setup: Setup) => string | undefined> = {
  'constraint-preserving': ({ system, problem }) => {
    if (!isZ4c(system)) return `is not known for the formulation "${system.members[0].name}"`;
    const grid = problem.grid?.component.name;
    return grid === 'spherical'
      ? undefined
      : `of Z4c needs a smooth surface, which the grid "${grid}" lacks`;
  },
};

const ALWAYS = ['sommerfeld', 'excision'];

export function requireFit(name: string, setup: Setup): void {
  const obstacle = OBSTACLES[name](setup);
  if (!obstacle) return;
  const fitting = Object.keys(OBSTACLES).filter((other) => !OBSTACLES[other](setup));
  const periodic = setup.problem.grid?.component.name === 'spherical' ? [] : ['periodic'];
  const others = [...fitting, ...ALWAYS, ...periodic].join(', ');
  throw new InputError(`the boundary "${name}" ${obstacle}; those that fit are ${others}`);
}
