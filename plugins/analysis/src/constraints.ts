import { component, every, InputError, z, type Results } from '@lapse/core';
import { call, complexParts, multiply, sum } from '@lapse/tensor';
import { apply, regionOf, regionOptions } from './region.js';

export const constraints = component({
  kind: 'analysis',
  name: 'constraints',
  description:
    'For each constraint NAME, its root mean square NAME_l2 and its largest size NAME_max',
  options: z.object({ ...regionOptions, every }),
  create: (options) => ({
    every: options.every,
    attach(evolution) {
      const named = [...evolution.system.constraints()];
      if (named.length === 0) throw new InputError('this system has no constraints');
      // The Euclidean size of the Cartesian components, which is the same on every kind of grid.
      const sizes = named.map(([, { components }]) =>
        call('sqrt', sum(components.flatMap(complexParts).map((part) => multiply(part, part)))),
      );
      const reduce = evolution.domain.reducer(sizes, regionOf(options));
      const measure = (): Results => {
        const entries = reduce(evolution.time).flatMap((reduction, at) => [
          [`${named[at][0]}_l2`, apply('rms', reduction)],
          [`${named[at][0]}_max`, apply('max', reduction)],
        ]);
        return Object.fromEntries(entries);
      };
      return { measure };
    },
  }),
});
