/** Masses and momenta from integrals over coordinate spheres about the origin. */
import { component, equations, every, InputError, z } from '@lapse/core';
import type { Equations, Evolution, GridSymmetry } from '@lapse/core';
import { extrapolateToInfinity } from '@lapse/numerics';
import {
  holdsSphere,
  nodesFor,
  pointAt,
  requireGeometry,
  symmetricPart,
  symmetryAbout,
  type Point,
} from './spheres.js';

const ORIGIN: Point = [0, 0, 0];
const RINGS = 12;

/** Densities per unit solid angle. */
const integrands = (): Equations => equations`
  metric gamma
  n^i = x^i / r
  steepness = sqrt(gamma^ij d_i(r) d_j(r))
  s_i = d_i(r) / steepness
  q^ij = gamma^ij - s^i s^j
  area = sqrt(det(gamma)) steepness r**2
  expansions = area ((q^ij D_i(s_j))**2 - (q^ij K_ij)**2) / (16 pi)

  # The power of the determinant tends to 1. With it, conformally flat data give −∮∂ψ/2π.
  energy = r**2 det(gamma)**(-1/4) n^k delta^ij (d_i(gamma_jk) - d_k(gamma_ij)) / (16 pi)
  P_i = area (K_ij - K gamma_ij) s^j / (8 pi)
  J_i = levi_ijk x^j delta^kl P_l
`;

/** Gives, for each radius, the integrals of the named densities. */
function sphereIntegrals(
  evolution: Evolution,
  names: readonly string[],
  radii: readonly number[],
): () => number[][] {
  const { system, domain } = evolution;
  requireGeometry(system);
  const outside = radii.find((radius) => !holdsSphere(domain, ORIGIN, radius));
  if (outside) throw new InputError(`a sphere of radius ${outside} does not fit on the grid`);
  const scope = system.scope(integrands());
  const interpolate = domain.interpolator(
    names.map((name) => system.eliminateTime(scope.evaluate(name).components[0])),
  );
  const nodes = nodesFor(symmetryOf(evolution), RINGS);
  return () =>
    radii.map((radius) => {
      const points = nodes.map(({ direction }) => pointAt(ORIGIN, radius, direction));
      const rows = interpolate(points, evolution.time);
      return names.map((_, at) => rows.reduce((sum, row, n) => sum + nodes[n].weight * row[at], 0));
    });
}

const symmetryOf = ({ domain }: Evolution): GridSymmetry => symmetryAbout(domain, [ORIGIN]);

/** Gives the ADM mass integral over one sphere. */
export function admMassAt(evolution: Evolution, radius: number): () => number {
  const integrate = sphereIntegrals(evolution, ['energy'], [radius]);
  return () => integrate()[0][0];
}

/** Gives the Hawking mass of one sphere. Unlike the ADM integral, it hardly feels a drift of the coordinates. */
export function hawkingMassAt(evolution: Evolution, radius: number): () => number {
  const integrate = sphereIntegrals(evolution, ['area', 'expansions'], [radius]);
  return () => {
    const [[area, expansions]] = integrate();
    return Math.sqrt(area / (16 * Math.PI)) * (1 - expansions);
  };
}

export const adm = component({
  kind: 'analysis',
  name: 'adm',
  description:
    'The ADM integrals NAME_mass, NAME_momentum and NAME_angular_momentum, extrapolated in 1/r',
  options: z.object({
    radii: z
      .array(z.number().positive())
      .min(1)
      .max(6)
      .refine((radii) => new Set(radii).size === radii.length, 'the radii must differ')
      .describe('the spheres; n of them remove the first n − 1 powers of 1/r'),
    every,
  }),
  create: ({ radii, every }, { label }) => ({
    every,
    attach(evolution) {
      const names = ['energy', 'P_x', 'P_y', 'P_z', 'J_x', 'J_y', 'J_z'];
      const integrate = sphereIntegrals(evolution, names, radii);
      const symmetry = symmetryOf(evolution);
      return {
        measure() {
          const rows = integrate();
          const [mass, px, py, pz, jx, jy, jz] = names.map((_, at) =>
            extrapolateToInfinity(
              radii,
              rows.map((row) => row[at]),
            ),
          );
          return {
            [`${label}_mass`]: mass,
            [`${label}_momentum`]: symmetricPart(symmetry, [px, py, pz]),
            [`${label}_angular_momentum`]: symmetricPart(symmetry, [jx, jy, jz], true),
          };
        },
      };
    },
  }),
});

export const misnerSharp = component({
  kind: 'analysis',
  name: 'misner-sharp',
  description:
    'The Misner-Sharp mass within a coordinate sphere; without spherical symmetry, its Hawking mass',
  options: z.object({ radius: z.number().positive().describe('the coordinate radius'), every }),
  create: ({ radius, every }, { label }) => ({
    every,
    attach(evolution) {
      const mass = hawkingMassAt(evolution, radius);
      return { measure: () => ({ [label]: mass() }) };
    },
  }),
});
