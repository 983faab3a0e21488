import { component, every, z, type Results } from '@lapse/core';
import { chooseParticles } from './hook.js';
import type { Totals } from './swarm.js';

const named = (prefix: string, sums: Totals): Results =>
  Object.fromEntries(
    Object.entries(sums).map(([name, value]) => [
      `${prefix}_${name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`)}`,
      value,
    ]),
  );

export const totals = component({
  kind: 'analysis',
  name: 'particles',
  description:
    'Totals over the particles on the grid, such as NAME_count and NAME_rest_mass, and over those that have left, as NAME_departed_count',
  options: z.object({
    species: z.string().optional().describe('its name, if there are several'),
    every,
  }),
  create: ({ species, every }, { label }) => ({
    every,
    attach(evolution) {
      const particles = chooseParticles(evolution.domain, species);
      return {
        measure() {
          const { present, departed } = particles.totals(evolution.time);
          return { ...named(label, present), ...named(`${label}_departed`, departed) };
        },
      };
    },
  }),
});
