import { blaming, component, every, InputError, vector, z, type Results } from '@lapse/core';
import { chooseParticles } from './hook.js';

export const particle = component({
  kind: 'analysis',
  name: 'particle',
  description: 'A quantity at one particle: NAME, which is null once it has left, and NAME_initial',
  options: z.object({
    of: z
      .string()
      .describe("a term in the particle's and the system's names, such as X^z or alpha"),
    near: vector
      .default([0, 0, 0])
      .describe('the particle that starts nearest to this point is followed'),
    species: z.string().optional().describe('its name, if there are several'),
    when: z
      .string()
      .optional()
      .describe(
        'another term; NAME_then is the quantity at the moment when this first changes sign',
      ),
    stop: z.boolean().default(false).describe('whether the evolution ends at that moment'),
    every,
  }),
  create: ({ of, near, species, when, stop, every }, { label }) => ({
    every: when ? (every ?? 0) : every,
    attach(evolution) {
      if (stop && !when) throw new InputError('"stop" needs "when"', [['stop']]);
      const particles = chooseParticles(evolution.domain, species);
      const terms = when ? [of, when] : [of];
      const sample = blaming(['analysis', label], () => particles.sampler(terms));
      let number: number | null = null;
      let then: number | null = null;
      let last: number[] = [];
      return {
        measure(): Results {
          number ??= particles.nearest(near) ?? -1;
          const { values } = sample(evolution.time, [number, number + 1]);
          if (values[0].length === 0) return { [label]: null };
          const now = values.map(([value]) => value);
          if (then === null && last[1] * now[1] <= 0 && last[1] !== 0) {
            then = last[0] + ((now[0] - last[0]) * last[1]) / (last[1] - now[1]);
            if (stop) evolution.end(`${when} has changed sign`);
          }
          last = now;
          return { [label]: now[0] };
        },
        finish: () => ({
          [`${label}_initial`]: evolution.series.get(label)?.values[0] ?? null,
          ...(when && { [`${label}_then`]: then }),
        }),
        save: () => [number, then, last],
        restore: (state) => void ([number, then, last] = state as [number, number, number[]]),
      };
    },
  }),
});
