import { component, InputError, z, type Results } from '@lapse/core';

export const lapseCollapse = component({
  kind: 'analysis',
  name: 'lapse-collapse',
  description:
    'Ends a run on any grid once the least lapse tells its outcome, and gives least_lapse and collapse_time',
  options: z.object({
    below: z.number().gt(0).lt(1).default(0.15).describe('the lapse that counts as collapse'),
    above: z
      .number()
      .positive()
      .optional()
      .describe('the matter has dispersed when the least lapse rises through this value'),
    survival: z
      .boolean()
      .default(false)
      .describe('whether reaching the final time counts as dispersal, as it must for a star'),
    every: z.number().nonnegative().default(0).describe('the time between looks; 0 is every step'),
  }),
  create: ({ below, above = Infinity, survival, every }) => ({
    every,
    attach(evolution) {
      if (above <= below)
        throw new InputError('"above" must exceed "below"', [['above'], ['below']]);
      const reduce = evolution.domain.reducer([evolution.system.scalar('alpha')]);
      let outcome: string | null = null;
      let collapseTime: number | null = null;
      return {
        measure(): Results {
          const { time, series } = evolution;
          const [{ min: now }] = reduce(time);
          const then = series.get('least_lapse')?.times.at(-1) ?? time;
          const before = (series.get('least_lapse')?.values.at(-1) ?? now) as number;
          if (now < below) {
            outcome = 'collapse';
            collapseTime = then + ((time - then) * (before - below)) / (before - now || 1);
          } else if (before < above && now >= above) outcome = 'dispersal';
          if (outcome) evolution.end(`the outcome is ${outcome}`);
          return { least_lapse: now };
        },
        finish: () => ({
          outcome: outcome ?? (survival ? 'dispersal' : null),
          collapse_time: collapseTime,
        }),
        save: () => [outcome, collapseTime],
        restore: (state) => void ([outcome, collapseTime] = state as [string, number]),
      };
    },
  }),
});
