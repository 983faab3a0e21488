/** Refuses grids on which the slices do not fit, and ends a run whose slices break down. */
import { InputError, located, RunError, type Evolution, type Setup } from '@lapse/core';
import { evaluate } from '@lapse/tensor';
import { Chart, type ChartOptions } from './chart.js';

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

/** Steps shrink as a slice nears a light cone, so it cannot cross one between two looks. */
const STEPS_BETWEEN_LOOKS = 16;
const LEAST_SPACELIKE = 0.02;
const GREATEST_SPEED = 1000;

export function watchSlices({ events }: Setup): void {
  let sample: ReturnType<Evolution['domain']['sampler']> | undefined;
  const look = ({ system, domain, time }: Evolution): void => {
    sample ??= domain.sampler(['spacelike', 'maxSpeed'].map((name) => system.scalar(name)));
    const [{ coordinates, values }] = sample(time);
    const end = (at: number, what: string, advice = ''): void => {
      if (at < 0) return;
      const place = `x = ${coordinates[0][at].toPrecision(4)}, t = ${time.toPrecision(6)}`;
      throw new RunError(`${what} at ${place}${advice}`);
    };
    end(
      values[0].findIndex((margin) => !(margin > LEAST_SPACELIKE)),
      'the slice stops being spacelike',
      system.environment.lookup('lag', 0) ? '' : '; eikonal slices adapt to the light cones',
    );
    end(
      values[1].findIndex((speed) => speed > GREATEST_SPEED),
      'the coordinate speed of light diverges',
    );
  };
  events.on('start', look);
  events.on('step', (evolution) => evolution.steps % STEPS_BETWEEN_LOOKS === 0 && look(evolution));
}
