import { blaming, component, every, z } from '@lapse/core';
import { findRoot } from '@lapse/numerics';
import { quantity, quantityOf } from './reductions.js';

export const crossing = component({
  kind: 'analysis',
  name: 'crossing',
  description:
    'The last place on the x axis where a quantity changes sign; the result takes the name of the section',
  options: z.object({
    of: quantity,
    report: z.string().default('x').describe('the quantity whose value there is the result'),
    every,
  }),
  create: ({ of, report, every }, { setup, label }) => ({
    every,
    attach(evolution) {
      const { domain, system } = evolution;
      const reported = blaming(['analysis', label, 'report'], () => system.scalar(report));
      const interpolate = domain.interpolator([quantityOf(setup, label, of), reported]);
      // Only the coordinates are needed, which a divided grid knows on every process.
      const sample =
        domain.patchReaders?.([system.scalar('x')]) ?? domain.sampler([system.scalar('x')]);
      const radii = [...(domain.shellReader?.([system.scalar('x')], 2).radii ?? [])];
      const inShells = radii.flatMap((r) => ((setup.grid.extent?.lower ?? 0) < 0 ? [r, -r] : [r]));
      const at = (x: number): number[] => interpolate([[x, 0, 0]], evolution.time)[0];
      return {
        measure() {
          const line = sample(evolution.time)
            .flatMap(({ coordinates }) => [...coordinates[0]])
            .concat(inShells)
            .filter((x) => domain.contains([x, 0, 0]))
            .sort((a, b) => b - a);
          const outermost = line.length > 0 ? at(line[0])[0] : NaN;
          const past = line.findIndex((x) => at(x)[0] * outermost < 0);
          if (past < 0) return { [label]: null };
          return { [label]: at(findRoot((x) => at(x)[0], line[past], line[past - 1]))[1] };
        },
      };
    },
  }),
});
