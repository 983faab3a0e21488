import { InputError, type Setup } from '@lapse/core';
import { radialProbes, type RadialProbes } from '@lapse/spectral';

/** Observers along x, on a collocation grid or on a plain interval. */
export function lineProbes(setup: Setup): Omit<RadialProbes, 'sphereIntegrals'> {
  const { grid } = setup.problem;
  if (grid?.component.name !== 'interval') return radialProbes(setup);
  return {
    lower: grid.options.lower as number,
    upper: grid.options.upper as number,
    epsilon: Number.EPSILON,
    amplitudes(quantities, l) {
      if (l !== undefined) throw new InputError('this grid has no harmonics', [['l']]);
      const interpolate = setup.domain.interpolator(quantities);
      return (time) => (x) => interpolate([[x, 0, 0]], time)[0];
    },
  };
}
