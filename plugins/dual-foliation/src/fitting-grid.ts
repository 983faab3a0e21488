import { InputError, located, type Setup } from '@lapse/core';
import { evaluate } from '@lapse/tensor';
import { Chart, type ChartOptions } from './chart.js';

/** Refuses grids on which the slices do not fit. */
export function requireFittingGrid(
  { problem: { grid, boundary } }: Setup,
  options: ChartOptions & { driver: number },
): void {
  if (!grid) return;
  const refuse = (cause: string, key: string, option?: string): never => {
    const paths = [['grid', key], ...(option ? [['formulation', option]] : [])];
    throw located(new InputError(cause, paths));
  };
  if (grid.component.name !== 'interval') refuse('these equations need the interval grid', 'use');
  if (boundary && boundary.component.name !== 'excision') {
    const cause = 'nothing enters through scri or from a hole, so the boundary must be "excision"';
    throw located(new InputError(cause, [['boundary', 'use']]));
  }
  const { mass, scri, driver } = options;
  const { lower, upper, centre, centring } = grid.options;
  if (upper !== scri) refuse(`the grid must end at scri, x = ${scri}`, 'upper', 'scri');
  if (driver === 0 && centring === 'vertex')
    refuse(
      'without the driver C₋ has no limit at scri, so no point can lie there',
      'centring',
      'driver',
    );
  if (mass === 0 && !centre) refuse('without a hole, the grid needs a centre', 'centre', 'mass');
  if (mass === 0) return;
  const [radius] = evaluate([new Chart(options).value('radius')], { x: lower as number });
  if (radius > 0 && radius < 2 * mass) return;
  const place = `the grid starts at R = ${radius.toPrecision(4)}`;
  refuse(`${place}, but must start inside the horizon: 0 < R < ${2 * mass}`, 'lower', 'mass');
}
