import { component, every, InputError, vector, z } from '@lapse/core';
import { quantity, quantityOf } from './reductions.js';

export const point = component({
  kind: 'analysis',
  name: 'point',
  description: 'A quantity at one place; the result takes the name of the section',
  options: z.object({ of: quantity, at: vector.default([0, 0, 0]).describe('the place'), every }),
  create: ({ of, at, every }, { setup, label }) => ({
    every,
    attach(evolution) {
      const { domain } = evolution;
      if (!domain.contains(at))
        throw new InputError(`(${at.join(', ')}) lies outside the grid`, [['at']]);
      const interpolate = domain.interpolator([quantityOf(setup, label, of)]);
      // The place may be excised during the run.
      const value = (): number | null =>
        domain.contains(at) ? interpolate([at], evolution.time)[0][0] : null;
      return { measure: () => ({ [label]: value() }) };
    },
  }),
});
