/** The time step of a shell, and the watch on its inner face. */
import { RunError, type System } from '@lapse/core';
import { ONE, ZERO } from '@lapse/tensor';
import { Algebra } from './algebra.js';
import type { Store } from './store.js';

/**
 * The step at Courant factor 1, in crossing times of the narrowest gap. With a singular face and
 * no symmetry, rk4 is stable up to a factor of about 0.3.
 */
const UNIT_STEP = 2.4;

export class Pace {
  readonly algebra: Algebra;
  /** At each node, the distance between its neighbours, or across the rays. */
  readonly gaps: readonly number[];

  constructor(
    private readonly store: Store,
    { environment, maxSpeed }: System,
  ) {
    const outgoing = environment.lookup('outgoingSpeed', 0)?.components[0] ?? ZERO;
    this.algebra = new Algebra(store, [store.carry(maxSpeed ?? ONE), store.carry(outgoing)]);
    const { ray, directions } = store.shell;
    const angle = directions ? 2 / (directions.thetas.length + 1) : Infinity;
    // Where waves only leave, the closest nodes do not limit the step. A singular face does.
    const gapAfter = (i: number): number => (ray.radii[i + 2] - ray.radii[i]) / 2;
    this.gaps = ray.radii
      .slice(1, -1)
      .map((radius, i) => Math.min(gapAfter(Math.max(2, i)), angle * radius));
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
        `${state}, which takes no boundary condition: grid.inner lies outside the horizon, or the run is unstable`,
      );
    }
    return UNIT_STEP * step;
  }
}
