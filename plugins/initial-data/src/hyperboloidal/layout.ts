/** The spectral domains for one hole or two, with as much symmetry as the data have. */
import { axialChart, radialChart, shellChart, twoCentreCharts, type Chart } from '@lapse/elliptic';
import { norm } from '@lapse/numerics';
import { evaluate, type Expr } from '@lapse/tensor';
import type { Options } from './holes.js';
import { ORIGIN } from './slice.js';

const SAMPLES = 200;

/** Whether a function is the same along two rays, at radii all through the range. */
function agrees(profile: Expr, rays: readonly number[][], inner: number, outer: number): boolean {
  return Array.from({ length: SAMPLES }, (_, n) => inner * (outer / inner) ** (n / SAMPLES)).every(
    (r) => {
      const [a, b] = rays.map(
        ([x, y, z]) => evaluate([profile], { x: r * x, y: r * y, z: r * z, t: 0 })[0],
      );
      return Math.abs(a - b) <= 1e-10 * Math.abs(a) + 1e-300;
    },
  );
}

export function chartsFor({ holes, scri_radius }: Options, profile: Expr): Chart[] {
  const outer = { centre: ORIGIN, radius: scri_radius };
  const [first, second] = holes.map(({ position, radius }) => ({ centre: position, radius }));
  if (second) return twoCentreCharts({ inner: [first, second], outer, points: 24, polar: 16 });

  const [{ position, spin, momentum, q, radius }] = holes;
  const vectors = [position, momentum, spin, q];
  const points = 4 * Math.ceil(3 + Math.log(scri_radius / radius));
  const range = { inner: radius, outer: scri_radius, logarithmic: true, points };
  const isEvenTowards = (ray: number[]): boolean =>
    agrees(profile, [[0.6, 0, 0.8], ray], radius, scri_radius);
  const isAxial =
    norm(position) === 0 && vectors.every(([x, y]) => !x && !y) && isEvenTowards([0.36, 0.48, 0.8]);
  const axis = vectors.find((each) => norm(each) > 0);
  if (isAxial && !axis && isEvenTowards([1, 0, 0])) return [radialChart(range)];
  return [isAxial ? axialChart(range) : shellChart({ inner: first, outer, axis, points })];
}
