/** Where the iteration starts: two TOV stars on a post-Newtonian orbit. */
import type { Body } from '@lapse/elliptic';
import type { IsolatedStar } from './isolated.js';

export interface Guess {
  readonly bodies: readonly Body[];
  readonly angularVelocity: number;
  /** For each star, the constant of Bernoulli's integral, and the slope of Φ along y. */
  readonly flows: readonly { constant: number; slope: number }[];
  metric(x: number, y: number, z: number): { psi: number; alpha: number; shift: number };
}

export function superposed(stars: readonly IsolatedStar[], separation: number): Guess {
  const total = stars[0].mass + stars[1].mass;
  const nu = (stars[0].mass * stars[1].mass) / total ** 2;
  const angularVelocity = Math.sqrt(total / (separation + (3 - nu) * total)) / separation;
  // The companion's conformal factor shrinks a star's coordinate size.
  const shrinking = stars.map((_, n) => (1 + stars[1 - n].mass / (2 * separation)) ** 2);
  const bodies = stars.map(({ isotropicRadius }, n) => ({
    centre: ((n ? -1 : 1) * separation * stars[1 - n].mass) / total,
    radius: isotropicRadius / shrinking[n],
  }));

  const metric: Guess['metric'] = (x, y, z) => {
    const all = { psi: 1, alpha: 1, shift: 0 };
    bodies.forEach(({ centre }, n) => {
      const { psi, alpha } = stars[n].at(shrinking[n] * Math.hypot(x - centre, y, z));
      all.psi *= psi;
      all.alpha *= alpha;
      // A moving mass drags by −4 v m / r; this tends to v where the lapse collapses.
      all.shift -= angularVelocity * centre * (1 - alpha ** 2 / psi ** 4);
    });
    return all;
  };
  const flows = bodies.map(({ centre }, n) => {
    const { psi, alpha, shift } = metric(centre, 0, 0);
    const speed = (psi ** 2 * (angularVelocity * centre + shift)) / alpha;
    const [h, lorentz] = [1 + stars[n].central, 1 / Math.sqrt(1 - speed ** 2)];
    return { constant: (alpha * h) / lorentz, slope: h * lorentz * psi ** 2 * speed };
  });
  return { bodies, angularVelocity, flows, metric };
}
