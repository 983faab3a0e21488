/** What the rest of a problem must be, for these equations to make sense. */
import { InputError, located, type KeyPath, type Problem, type Setup } from '@lapse/core';
import { evaluate, Scope } from '@lapse/tensor';
import { Chart, type ChartOptions } from './chart.js';

type Options = ChartOptions & { readonly driver: number };

function refuse(cause: string, path: KeyPath, option?: string): never {
  throw located(new InputError(cause, [path, option ? ['formulation', option] : ['formulation']]));
}

function requireFittingGrid(grid: NonNullable<Problem['grid']>, options: Options): void {
  if (grid.component.name !== 'interval')
    refuse('these equations need the interval grid', ['grid', 'use']);
  const { mass, scri, driver } = options;
  const { lower, upper, centre, centring } = grid.options;
  if (upper !== scri) refuse(`the grid must end at scri, x = ${scri}`, ['grid', 'upper'], 'scri');
  if (driver === 0 && centring === 'vertex') {
    const cause = 'without the driver C₋ has no limit at scri, so no point can lie there';
    refuse(cause, ['grid', 'centring'], 'driver');
  }
  if (mass === 0) {
    if (!centre) refuse('without a hole, the grid needs a centre', ['grid', 'centre'], 'mass');
    return;
  }
  const [radius] = evaluate([new Chart(options).value('radius')], { x: lower as number });
  if (radius > 0 && radius < 2 * mass) return;
  const place = `the grid starts at R = ${radius.toPrecision(4)}`;
  const cause = `${place}, but must start inside the horizon: 0 < R < ${2 * mass}`;
  refuse(cause, ['grid', 'lower'], 'mass');
}

/** Data that give only the 3+1 view would leave every field at zero, which is flat space. */
function requireFittingData({ problem, initialData }: Setup, { mass }: Options): void {
  const isFlat = (problem.initialData?.component.name ?? 'flat') === 'flat';
  if (isFlat ? mass === 0 : new Scope(initialData.equations).exports.lookup('lightHat', 0)) return;
  const fitting = '"hyperboloidal-scalar" or "hyperboloidal-perturbation"';
  refuse(`these slices reach scri, and need data such as ${fitting}`, ['initial_data']);
}

export function requireFittingProblem(setup: Setup, options: Options): void {
  const { grid, matter, gauge, boundary } = setup.problem;
  if (options.layer >= options.scri) {
    const cause = 'no slice reaches scri unless the layer starts before it';
    refuse(cause, ['formulation', 'layer'], 'scri');
  }
  if (matter?.length)
    refuse('these equations have their own scalar field, and take no other matter', ['matter', 0]);
  if (gauge?.lapse || gauge?.shift) refuse('these equations bring their own gauge', ['gauge']);
  if (boundary && boundary.component.name !== 'excision') {
    const cause = 'nothing enters through scri or from a hole, so the boundary must be "excision"';
    refuse(cause, ['boundary', 'use']);
  }
  if (!grid) return;
  requireFittingGrid(grid, options);
  requireFittingData(setup, options);
}
