import { blaming, component, every, z, type Results } from '@lapse/core';
import { findRoot } from '@lapse/numerics';

export const trappedSphere = component({
  kind: 'analysis',
  name: 'trapped-sphere',
  description:
    'The outermost marginally trapped sphere on a line: NAME_mass, NAME_x, NAME_time and NAME_mass_fall',
  options: z.object({
    expansion: z.string().default('expansion').describe('negative on trapped spheres'),
    radius: z.string().default('arealRadius').describe('the areal radius'),
    every,
  }),
  create: (options, { setup, label }) => ({
    every: options.every,
    attach(evolution) {
      const [expansion, radius] = (['expansion', 'radius'] as const).map((key) =>
        blaming(['analysis', label, key], () => setup.system.scalar(options[key])),
      );
      const sample = evolution.domain.sampler([expansion]);
      const interpolate = evolution.domain.interpolator([expansion, radius]);
      const at = (x: number): number[] => interpolate([[x, 0, 0]], evolution.time)[0];
      const find = (): number | null => {
        const [{ coordinates, values }] = sample(evolution.time);
        const last = values[0].findLastIndex((value) => value < 0);
        const [inner, outer] = [last, last + 1].map((n) => coordinates[0][n]);
        if (last < 0 || outer === undefined) return null;
        return findRoot((x) => at(x)[0], inner, outer);
      };
      let formed: number | null = null;
      let [heaviest, fall] = [0, 0];
      return {
        measure(): Results {
          const x = find();
          const mass = x === null ? null : at(x)[1] / 2;
          if (mass !== null) formed ??= evolution.time;
          heaviest = Math.max(heaviest, mass ?? 0);
          fall = Math.max(fall, heaviest - (mass ?? 0));
          return { [`${label}_mass`]: mass, [`${label}_x`]: x };
        },
        finish: () => ({ [`${label}_time`]: formed, [`${label}_mass_fall`]: fall }),
        save: () => [formed, heaviest, fall],
        restore: (saved) =>
          void ([formed, heaviest, fall] = saved as [number | null, number, number]),
      };
    },
  }),
});
