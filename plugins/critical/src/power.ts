import { blaming, component, every, InputError, z, type Observer, type Results } from '@lapse/core';
import { dot, sphereQuadrature, spinHarmonic, type SphereNode } from '@lapse/numerics';

const options = z.object({
  of: z.string().describe('a scalar quantity'),
  radius: z.number().positive().describe('of the outermost sphere'),
  spheres: z.int().min(1).max(1000).default(8).describe('how many evenly spaced spheres there are'),
  degrees: z
    .array(z.int().min(0).max(32))
    .min(1)
    .default([0, 2])
    .describe('the values of l to report'),
  every,
});

/** Rings beyond those that the highest degree needs, so that higher ones are not mistaken for it. */
const SPARE_RINGS = 4;

/** For each order m, the weights that give the real and the imaginary part of a coefficient. */
const projections = (l: number, nodes: readonly SphereNode[]): number[][] =>
  Array.from({ length: 2 * l + 1 }, (_, at) =>
    nodes.map(({ theta, phi }) => spinHarmonic(0, l, at - l, theta, phi)),
  ).flatMap((harmonic) =>
    [0, 1].map((part) => nodes.map(({ weight }, n) => weight * harmonic[n][part])),
  );

/** Deppe et al. (2019), equation 39. */
export const harmonicPower = component({
  kind: 'analysis',
  name: 'harmonic-power',
  description:
    'The sum over m of |c_lm|², averaged over spheres, as NAME_l2 and so on; also NAME_l2_initial and NAME_l2_peak',
  options,
  create: ({ of, radius, spheres, degrees, every: interval }, { label }) => ({
    every: interval,
    attach(evolution): Observer {
      const { system, domain, series } = evolution;
      const nodes = sphereQuadrature(Math.max(...degrees) + SPARE_RINGS);
      const shells = Array.from({ length: spheres }, (_, at) => {
        const r = (radius * (at + 1)) / spheres;
        return nodes.map(({ direction: [x, y, z] }) => [r * x, r * y, r * z] as const);
      });
      const isOnGrid = (): boolean => shells.flat().every((point) => domain.contains(point));
      if (!isOnGrid()) throw new InputError('a sphere lies outside the grid', [['radius']]);
      const quantity = blaming(['analysis', label, 'of'], () => system.scalar(of));
      const interpolate = domain.interpolator([quantity]);
      const weights = degrees.map((l) => projections(l, nodes));
      const names = degrees.map((l) => `${label}_l${l}`);
      return {
        measure(): Results {
          if (!isOnGrid()) return Object.fromEntries(names.map((name) => [name, null]));
          const values = shells.map((points) => interpolate(points, evolution.time).flat());
          const powers = weights.map((rows) =>
            values
              .flatMap((shell) => rows.map((row) => dot(row, shell) ** 2))
              .reduce((total, square) => total + square / spheres, 0),
          );
          return Object.fromEntries(names.map((name, at) => [name, powers[at]]));
        },
        finish: () =>
          Object.fromEntries(
            names.flatMap((name) => {
              const history = (series.get(name)?.values ?? []).map(Number);
              return [
                [`${name}_initial`, history[0]],
                [`${name}_peak`, history.reduce((a, b) => Math.max(a, b), 0)],
              ];
            }),
          ),
      };
    },
  }),
});
