/** The time step of a shell, and the watch on its inner face. */
import { RunError, type System } from '@lapse/core';
import { ONE, ZERO } from '@lapse/tensor';
import { Algebra } from './algebra.js';
import type { Store } from './store.js';

/** The step at Courant factor 1, in crossing times of the narrowest gap. At 0.25 rk4 is stable. */
const UNIT_STEP = 6;

export class Pace {
  readonly algebra: Algebra;
  /** At each node, the least distance to another entry. */
  readonly gaps: readonly number[];

  constructor(
    private readonly store: Store,
    { environment, maxSpeed }: System,
  ) {
    const outgoing = environment.lookup('outgoingSpeed', 0)?.components[0] ?? ZERO;
    this.algebra = new Algebra(store, [store.carry(maxSpeed ?? ONE), store.carry(outgoing)]);
    const { ray, directions } = store.shell;
    // Waves cross the widely spaced nodes at the middle of a ray faster than they decay at its ends.
    this.gaps = ray.radii.slice(1, -1).map((radius, i) => {
      const across = directions ? radius / directions.thetas.length : Infinity;
      const [below, above] = [ray.radii[i], ray.radii[i + 2]];
      return Math.min(radius - below, above - radius, (above - below) / 8, across / 1.5);
    });
  }

  /** Throws if a wave would enter through the inner face, where nothing is said of it. */
  unitStep(time: number): number {
    const { ray, length } = this.store.shell;
    const [speeds, outgoing] = this.algebra.run(time);
    let step = Infinity;
    for (let start = 0; start < length; start += ray.length) {
      this.gaps.forEach((gap, i) => (step = Math.min(step, gap / speeds[start + i + 1])));
      if (ray.isBall || !(outgoing[start] > 0)) continue;
      const state = `at t = ${Number(time.toPrecision(6))} waves enter through the inner face`;
      throw new RunError(
        `${state}, which takes no boundary condition; grid.inner must lie inside the horizon`,
      );
    }
    return UNIT_STEP * step;
  }
}
