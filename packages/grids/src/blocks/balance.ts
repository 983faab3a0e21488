/** Balance laws on blocks: along the grid, the divergence is a difference of reconstructed fluxes. */
import { InputError, located, type BalanceLaw, type Reconstruction, type RHS } from '@lapse/core';
import { fluxDifferences, span, type FaceFlux, type Pass } from '@lapse/kernels';
import { field, multiply, partial, subtract, sum, type Expr } from '@lapse/tensor';
import { AXES } from './box.js';
import type { Scheme } from './scheme.js';

type Reconstructed = BalanceLaw & { readonly reconstruction: Reconstruction };

export class Balance {
  private readonly laws: (readonly [name: string, law: Reconstructed])[];
  private readonly reach: number;

  /** Components whose rates are `replaced` are left out. */
  constructor(
    private readonly scheme: Scheme,
    laws: ReadonlyMap<string, BalanceLaw>,
    replaced: RHS,
  ) {
    this.laws = scheme.components.flatMap(({ name }) => {
      const law = laws.get(name);
      return law?.reconstruction && !replaced.has(name) ? [[name, law as Reconstructed]] : [];
    });
    this.reach = Math.max(0, ...this.laws.map(([, law]) => law.reconstruction.reach));
    if (scheme.axes.some((axis) => scheme.ghosts[axis] < this.reach)) {
      const cause = `the reconstruction needs a grid of order ${2 * this.reach - 2} or more`;
      throw located(new InputError(cause, [['grid', 'order']]));
    }
  }

  /** The sources, and the divergence across the grid, which symmetry turns into algebra. */
  localRates(): RHS {
    const across = AXES.filter((axis) => !this.scheme.axes.includes(axis));
    return new Map(
      this.laws.map(([name, { flux, source }]) => [
        name,
        subtract(source, sum(across.map((axis) => partial(flux[axis], axis)))),
      ]),
    );
  }

  /** Takes the divergence along the grid away from the lowered rates of all components. */
  complete(rates: readonly Expr[], nextScratch: () => Expr): { passes: Pass[]; rates: Expr[] } {
    const { scheme, laws } = this;
    const completed = [...rates];
    const passes = scheme.axes.flatMap((axis) => {
      const fluxes = laws.map(([name, law]) => this.faceFlux(name, law, axis));
      const { passes, differences } = fluxDifferences(axis, fluxes, this.reach, nextScratch);
      laws.forEach(([name], at) => {
        const slot = scheme.slotOf(name);
        const slope = multiply(scheme.pointsPerLength(axis), differences[at]);
        completed[slot] = subtract(completed[slot], slope);
      });
      return passes;
    });
    return { passes, rates: completed };
  }

  private faceFlux(name: string, law: Reconstructed, axis: number): FaceFlux {
    const { scheme } = this;
    const { reconstruction } = law;
    const [value, flux, speed] = [field(name), law.flux[axis], law.speed[axis]].map((expr) =>
      scheme.differences.inline(scheme.lower(expr)),
    );
    return (at) =>
      reconstruction.faceFlux(
        span(1 - reconstruction.reach, reconstruction.reach).map((n) => ({
          value: at(value, n),
          flux: at(flux, n),
          speed: at(speed, n),
        })),
      );
  }
}
