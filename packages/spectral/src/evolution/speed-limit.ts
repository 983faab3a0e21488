/** The step that the current characteristic speeds allow. */
import type { Domain, System } from '@lapse/core';
import { ZERO } from '@lapse/tensor';
import type { Layout } from '../layout.js';

/**
 * The least time in which a signal crosses from a point to the next. On the sphere, 2 / (l + 1) stands
 * for that distance, as the eigenvalues of differences reach about 2 over the spacing.
 */
export function crossingTime(
  domain: Domain,
  { maxSpeed, environment }: System,
  { xs, ys, sphere }: Layout,
): ((time: number) => number) | undefined {
  if (!maxSpeed) return undefined;
  const angular = environment.lookup('maxAngularSpeed', 0)?.components[0] ?? ZERO;
  const sample = domain.sampler([maxSpeed, angular]);
  const gaps = xs.map((x, i) =>
    Math.min(x - (xs[i - 1] ?? -Infinity), (xs[i + 1] ?? Infinity) - x),
  );
  const harmonics = sphere ? (sphere.shape.highest + 1) / 2 : 0;
  return (time) => {
    const [along, around] = sample(time)[0].values;
    let fastest = 0;
    for (let j = 0, at = 0; j < ys.length; j++)
      for (let i = 0; i < xs.length; i++, at++)
        fastest = Math.max(fastest, along[at] / gaps[i] + around[at] * harmonics);
    return 1 / fastest;
  };
}
