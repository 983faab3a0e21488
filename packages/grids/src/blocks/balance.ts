/** Balance laws on blocks: along the grid, the divergence is a difference of reconstructed fluxes. */
import { InputError, located, type BalanceLaw, type Reconstruction, type RHS } from '@lapse/core';
import { neighbourPasses, span, stencilWeights, type Neighbour, type Pass } from '@lapse/kernels';
import {
  add,
  coordinates,
  divide,
  field,
  linear,
  multiply,
  partial,
  subtract,
  sum,
  ZERO,
  type Expr,
} from '@lapse/tensor';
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
      const stencils = laws.map(
        ([name, law]) =>
          (at: Neighbour) =>
            this.slope(name, law, axis, at),
      );
      const { passes, values } = neighbourPasses(axis, stencils, this.reach, nextScratch);
      laws.forEach(([name], at) => {
        const slot = scheme.slotOf(name);
        completed[slot] = subtract(completed[slot], values[at]);
      });
      return passes;
    });
    return { passes, rates: completed };
  }

  /** The derivative of a flux along an axis. */
  private slope(name: string, law: Reconstructed, axis: number, at: Neighbour): Expr {
    const { scheme } = this;
    const { reconstruction } = law;
    const { reach } = reconstruction;
    const [value, flux, speed] = [field(name), law.flux[axis], law.speed[axis]].map((expr) =>
      scheme.differences.inline(scheme.lower(expr)),
    );
    const faces = [span(-reach, reach - 1), span(1 - reach, reach)];
    const [before, after] = faces.map((points) =>
      reconstruction.faceFlux(
        points.map((n) => ({ value: at(value, n), flux: at(flux, n), speed: at(speed, n) })),
      ),
    );
    const slope = multiply(scheme.pointsPerLength(axis), subtract(after, before));
    const isConserved =
      law.source === ZERO && scheme.components[scheme.slotOf(name)].field.slots.length === 0;
    if (axis > 0 || !isConserved) return slope;

    // The local term n F / x balances centred fluxes only. What the reconstruction adds to them must
    // spread over growing shells too, or the surface of a star makes mass.
    const weights = centredFaceWeights(reach);
    const centred = faces.map((points) => linear(points.map((n, k) => [weights[k], at(flux, n)])));
    const spreading = divide(
      scheme.options.symmetry.rotations.length / 2,
      scheme.lower(coordinates[0]),
    );
    return add(slope, multiply(spreading, subtract(add(before, after), sum(centred))));
  }
}

/** The flux through a face whose differences are the centred derivative of the highest order. */
function centredFaceWeights(reach: number): number[] {
  const slope = stencilWeights(span(-reach, reach), 1);
  return span(1, 2 * reach).map((first) => slope.slice(first).reduce((a, b) => a + b));
}
