/** Follows scri across the grid, and reads the mass and the radiation on it. */
import { bondiObserver } from '@lapse/analysis';
import { component, InputError, z, type Evolution, type Expr } from '@lapse/core';
import { findRoot, gaussLegendre } from '@lapse/numerics';
import { cutDensities } from './cut.js';

const DENSITIES = ['mass', 'flux', 'news', 'radiation', 'size', 'stretch'] as const;
type Densities = Record<(typeof DENSITIES)[number], number>;

/** Gives the greatest x at which Θ falls through zero, if there is one. */
function scriFinder({ domain, system }: Evolution): (time: number) => number | undefined {
  const factor = [system.scalar('Theta')];
  const [sample, interpolate] = [domain.sampler(factor), domain.interpolator(factor)];
  return (time) => {
    const [{ coordinates, values }] = sample(time);
    const [xs, row] = [coordinates[0], values[0]];
    const beyond = xs.findLastIndex((_, i) => row[i - 1] > 0 && row[i] <= 0);
    if (beyond < 0) return undefined;
    // At the ends of the bracket, the rounding of an interpolation could change a sign.
    const factorAt = (x: number): number =>
      row[xs.indexOf(x)] ?? interpolate([[x, coordinates[1][0], 0]], time)[0][0];
    return findRoot(factorAt, xs[beyond - 1], xs[beyond]);
  };
}

/** Row j integrates the polynomial through values at the nodes, from 0 to node j. */
const integrationMatrix = (nodes: readonly number[]): number[][] =>
  nodes.map((end) => {
    const rule = gaussLegendre(nodes.length);
    const cardinal = (own: number, y: number): number =>
      nodes.reduce(
        (term, other) => (other === own ? term : (term * (y - other)) / (own - other)),
        1,
      );
    return nodes.map((own) =>
      rule.nodes.reduce(
        (sum, node, at) =>
          sum + (end / 2) * rule.weights[at] * cardinal(own, (end * (node + 1)) / 2),
        0,
      ),
    );
  });

/** The means of the densities, in the Bondi frame in which the momentum vanishes. */
function inRestFrame(
  rings: readonly Densities[],
  nodes: readonly number[],
  shares: readonly number[],
  integration: readonly number[][],
): Pick<Densities, 'mass' | 'flux' | 'news' | 'radiation'> {
  const mean = (valueAt: (ring: Densities, j: number) => number): number =>
    rings.reduce((sum, ring, j) => sum + shares[j] * valueAt(ring, j), 0);
  // V, and V times the cosine on the unit sphere; a boost along the axis mixes them.
  const pairs = rings.map(({ size }, j) => {
    const J = rings.reduce((sum, { stretch }, k) => sum + integration[j][k] * stretch, 0);
    const [cosh, sinh] = [size * Math.cosh(J), size * Math.sinh(J)];
    return [cosh + nodes[j] * sinh, nodes[j] * cosh + sinh];
  });
  const [energy, momentum] = [0, 1].map((part) => mean(({ mass }, j) => mass * pairs[j][part]));
  const speed = Math.abs(momentum) < Math.abs(energy) ? momentum / energy : 0;
  const V = pairs.map(([time, axis]) => (time - speed * axis) / Math.sqrt(1 - speed ** 2));
  const quadrupole = (j: number): number =>
    ((15 / 8) * (1 - nodes[j] ** 2) * rings[j].size ** 2) / V[j] ** 2;
  const isSpherical = rings.length === 1;
  return {
    mass: mean(({ mass }, j) => V[j] * mass),
    flux: mean(({ flux }, j) => V[j] * flux),
    news: isSpherical ? 0 : mean(({ news }, j) => news * quadrupole(j)),
    radiation: isSpherical ? 0 : mean(({ radiation }, j) => V[j] * radiation * quadrupole(j)),
  };
}

export const scri = component({
  kind: 'analysis',
  name: 'scri',
  description: 'For conformal-field: finds Θ = 0, and reads the Bondi mass, the news and ψ₄ there',
  options: z.object({
    every: z.number().nonnegative().default(0).describe('time between samples; 0 is every step'),
  }),
  create: ({ every }, { setup }) => ({
    every,
    attach(evolution) {
      const { system, domain } = evolution;
      if (!system.environment.lookup('bianchi', 4))
        throw new InputError('this analysis is for the formulation "conformal-field"');
      const scope = system.scope(cutDensities());
      const interpolate = domain.interpolator(
        DENSITIES.map((name) => scope.lookup(name, 0)?.components[0] as Expr),
      );
      const rule = gaussLegendre(Number(setup.problem.grid?.options.l_max ?? 0) + 1);
      const nodes = [...rule.nodes].map((y) => (rule.nodes.length > 1 ? y : 0));
      const shares = [...rule.weights].map((weight) => weight / 2);
      const [find, integration] = [scriFinder(evolution), integrationMatrix(nodes)];
      return bondiObserver(evolution, () => {
        const x = find(evolution.time);
        if (x === undefined) return undefined;
        const rings = interpolate(
          nodes.map((y) => [x, y, 0]),
          evolution.time,
        ).map(
          (row) => Object.fromEntries(DENSITIES.map((name, at) => [name, row[at]])) as Densities,
        );
        const { mass, flux, news, radiation } = inRestFrame(rings, nodes, shares, integration);
        return { mass, flux, others: { bondi_news: news, scri_psi4: radiation, scri_x: x } };
      });
    },
  }),
});
