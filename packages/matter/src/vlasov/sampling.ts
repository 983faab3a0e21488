/** Turns a distribution into particles. Nothing is random, so results vary smoothly with its parameters. */
import { InputError, type Domain } from '@lapse/core';
import { visitSites, type Site } from '@lapse/particles';
import type { Distribution, Interval, Vector } from './distribution.js';

/** `mass` is the distribution times the flat volume of phase space that the particle stands for. */
export type Visit = (position: Vector, momentum: Vector, mass: number) => void;

export interface Sampling {
  /** The most particles that it gives. */
  readonly capacity: number;
  forEach(visit: Visit): void;
}

const PRIMES = [2, 3, 5, 7, 11, 13];
/** Points at which the distribution is first looked at, and how many of them shape the marginals. */
const [PROBES, SLICES] = [4096, 16];
const BINS = 128;
/** The share of each marginal that is spread evenly, so that no part of the support is left out. */
const EVEN_SHARE = 0.002;

/** Point n of Halton's sequence. */
function halton(n: number, base: number): number {
  let [value, scale] = [0, 1];
  for (let rest = n; rest > 0; rest = Math.floor(rest / base))
    value += (rest % base) * (scale /= base);
  return value;
}

/** A density along one coordinate, constant in each bin. */
class Marginal {
  private readonly cumulative = new Float64Array(BINS + 1);

  constructor(
    private readonly range: Interval,
    shares: readonly number[],
  ) {
    const total = shares.reduce((sum, share) => sum + share);
    shares.forEach((share, bin) => {
      const own = total > 0 ? share / total : 1 / BINS;
      this.cumulative[bin + 1] = this.cumulative[bin] + (1 - EVEN_SHARE) * own + EVEN_SHARE / BINS;
    });
  }

  /** The coordinate below which this fraction lies, and the inverse of the density there. */
  at(fraction: number): [value: number, spread: number] {
    const { cumulative, range } = this;
    let bin = 0;
    for (let stride = BINS / 2; stride >= 1; stride /= 2)
      if (cumulative[bin + stride] <= fraction) bin += stride;
    const width = (range[1] - range[0]) / BINS;
    const spread = width / (cumulative[bin + 1] - cumulative[bin]);
    return [range[0] + bin * width + (fraction - cumulative[bin]) * spread, spread];
  }
}

/** The distribution on a box of six coordinates, some of which may be fixed. */
class PhaseSpace {
  readonly ranges: readonly Interval[];
  /** The coordinates that vary. */
  readonly axes: readonly number[];
  /** The volume of the angles that are left out. */
  readonly orbit: number;

  constructor(
    readonly distribution: Distribution,
    rotations: number,
  ) {
    const { chart, momenta } = distribution;
    const kept = 3 - Math.min(rotations, chart.angles);
    this.orbit = chart.ranges.slice(kept).reduce((product, [from, to]) => product * (to - from), 1);
    this.ranges = [
      ...chart.ranges.map((range, a): Interval => (a < kept ? range : [0, 0])),
      ...momenta,
    ];
    this.axes = [...this.ranges.keys()].filter((a) => this.ranges[a][0] < this.ranges[a][1]);
  }

  density(q: readonly number[]): number {
    const { distribution } = this;
    return (
      distribution.chart.measure(q) *
      distribution.valueAt(distribution.chart.position(q), q.slice(3))
    );
  }

  /** A few points, each in an equal part of the mass. */
  typicalPoints(): number[][] {
    const points = Array.from({ length: PROBES }, (_, n) =>
      this.ranges.map(([from, to], a) =>
        from < to ? from + (to - from) * halton(n + 1, PRIMES[this.axes.indexOf(a)]) : from,
      ),
    );
    let total = 0;
    const cumulative = points.map((q) => (total += this.density(q)));
    if (total === 0)
      throw new InputError(
        'the distribution is empty: it is zero wherever its support was sampled',
      );
    return Array.from(
      { length: SLICES },
      (_, n) => points[cumulative.findIndex((sum) => sum >= (total * (n + 0.5)) / SLICES)],
    );
  }

  /** The mean of the slices through typical points, which is exact for a product. */
  marginals(): Marginal[] {
    const points = this.typicalPoints();
    return this.axes.map((a) => {
      const [from, to] = this.ranges[a];
      const shares = Array<number>(BINS).fill(0);
      for (const q of points) {
        const slice = shares.map((_, bin) =>
          this.density(q.with(a, from + ((to - from) * (bin + 0.5)) / BINS)),
        );
        const total = slice.reduce((sum, value) => sum + value) || 1;
        slice.forEach((value, bin) => (shares[bin] += value / total));
      }
      return new Marginal(this.ranges[a], shares);
    });
  }
}

/** Positions and Cartesian momenta at which the distribution is not zero. Refuses an empty one. */
export const typicalParticles = (distribution: Distribution): [Vector, Vector][] =>
  new PhaseSpace(distribution, 0).typicalPoints().map((q) => {
    const position = distribution.chart.position(q);
    return [position, distribution.cartesian(position, q.slice(3))];
  });

/** Halton points that crowd where the mass is, so that the particles weigh nearly the same. */
export function quasiRandom(distribution: Distribution, domain: Domain, count: number): Sampling {
  const rotations = ['none', 'axial', 'spherical'].indexOf(domain.symmetry?.rotations ?? 'none');
  const space = new PhaseSpace(distribution, rotations);
  return {
    capacity: count,
    forEach(visit) {
      const marginals = space.marginals();
      const q = space.ranges.map(([from]) => from);
      for (let n = 1; n <= count; n++) {
        let volume = space.orbit / count;
        for (let at = 0; at < marginals.length; at++) {
          const [value, spread] = marginals[at].at(halton(n, PRIMES[at]));
          q[space.axes[at]] = value;
          volume *= spread;
        }
        const [position, momentum] = [distribution.chart.position(q), q.slice(3)];
        const mass =
          volume * distribution.chart.measure(q) * distribution.valueAt(position, momentum);
        if (mass > 0) visit(position, distribution.cartesian(position, momentum), mass);
      }
    },
  };
}

/** The same lattice of momenta at the middle of every cell, or of every part of one. */
export function onLattice(
  distribution: Distribution,
  domain: Domain,
  { per_cell: parts, momenta: points }: { per_cell: number; momenta: number },
): Sampling {
  const { chart, momenta } = distribution;
  const ends = chart.ranges.map((range) => Math.max(...range.map(Math.abs)));
  const reach = [ends, [ends[0], ends[0], ends[1]], [ends[0], ends[0], ends[0]]][chart.angles];
  const forEachSite = (visit: (site: Site) => void): void =>
    visitSites(
      domain,
      { parts, reach },
      (site) => distribution.covers(site.position) && visit(site),
    );
  const lines = momenta.map(([from, to]) =>
    from < to
      ? Array.from({ length: points }, (_, n) => from + ((to - from) * (n + 0.5)) / points)
      : [from],
  );
  const cell = momenta.reduce((product, [from, to]) => product * ((to - from) / points || 1), 1);
  let sites = 0;
  forEachSite(() => sites++);
  return {
    capacity: lines.reduce((product, { length }) => product * length, sites),
    forEach: (visit) =>
      forEachSite(({ position, volume }) => {
        for (const v1 of lines[0]) {
          for (const v2 of lines[1]) {
            for (const v3 of lines[2]) {
              const mass = volume * cell * distribution.valueAt(position, [v1, v2, v3]);
              if (mass > 0) visit(position, distribution.cartesian(position, [v1, v2, v3]), mass);
            }
          }
        }
      }),
  };
}
