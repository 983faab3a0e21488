import { blaming, component, z } from '@lapse/core';
import { gaussLegendre } from '@lapse/numerics';
import { radialProbes } from '@lapse/spectral';
import { complexParts } from '@lapse/tensor';
import { history } from './history.js';

/** The integral of samples at any times, with a quintic through the six around each interval. */
function integrateSamples(times: readonly number[], values: readonly number[]): number {
  const rule = gaussLegendre(3, 0, 1);
  let total = 0;
  for (let at = 1; at < times.length; at++) {
    const first = Math.max(0, Math.min(at - 3, times.length - 6));
    const [nodes, length] = [times.slice(first, first + 6), times[at] - times[at - 1]];
    rule.nodes.forEach((share, point) => {
      const time = times[at - 1] + share * length;
      nodes.forEach((node, j) => {
        const basis = nodes.reduce(
          (product, other, k) => (k === j ? product : (product * (time - other)) / (node - other)),
          1,
        );
        total += length * rule.weights[point] * basis * values[first + j];
      });
    });
  }
  return total;
}

export const balance = component({
  kind: 'analysis',
  name: 'balance',
  description:
    'How far ∂t density + ∂x flux = 0 fails in integrated form, relative to its largest term',
  options: z.object({
    density: z.string().describe('a real or complex quantity, to be integrated with dx dy'),
    flux: z.string().describe('its flux along x'),
  }),
  create: (options, { setup, label }) => ({
    every: 0,
    attach(evolution) {
      const [density, flux] = (['density', 'flux'] as const).map((key) =>
        complexParts(blaming(['analysis', label, key], () => setup.system.scalar(options[key]))),
      );
      const { lower, upper, sphereIntegrals } = radialProbes(setup);
      const [reduce, fluxes] = [evolution.domain.reducer(density), sphereIntegrals(flux)];
      const content = (time: number): number[] => reduce(time).map(({ integral }) => integral);
      const sample = (time: number): number[] => {
        const [inner, outer] = [lower, upper].map(fluxes(time));
        return [
          outer[0] - inner[0],
          outer[1] - inner[1],
          ...(time === evolution.start ? content(time) : []),
        ];
      };
      return history(evolution, sample, (rows) => {
        const [times, ...rates] = [0, 1, 2].map((column) => rows.map((row) => row[column]));
        const [before, after] = [rows[0].slice(3), content(evolution.time)];
        const lost = rates.map((rate) => integrateSamples(times, rate));
        const miss = Math.hypot(...lost.map((part, at) => after[at] + part - before[at]));
        const largest = Math.max(...[before, after, lost].map((term) => Math.hypot(...term)));
        return {
          [label]: largest > 0 ? miss / largest : null,
          [`${label}_initial`]: before,
          [`${label}_radiated`]: lost,
        };
      });
    },
  }),
});
