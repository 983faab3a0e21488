/** Balance laws on blocks: along the grid, the divergence is a difference of reconstructed fluxes. */
import { InputError, located, type BalanceLaw, type Reconstruction, type RHS } from '@lapse/core';
import {
  entry,
  neighbourPasses,
  scratch,
  span,
  stencilWeights,
  type Assignment,
  type Kernel,
  type Neighbour,
  type Pass,
} from '@lapse/kernels';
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
  symbol,
  ZERO,
  type Expr,
} from '@lapse/tensor';
import { AXES } from './box.js';
import { RESULT, type Scheme } from './scheme.js';

type Reconstructed = BalanceLaw & { readonly reconstruction: Reconstruction };

/** Where a `gainKernel` keeps what a law gains through the face on one side, −1 or 1. */
export const gainSlot = (law: number, side: number): number => 2 * law + Number(side > 0);

export class Balance {
  private readonly laws: (readonly [name: string, law: Reconstructed])[];
  private readonly reach: number;

  /** Components whose rates are `replaced` are left out. */
  constructor(
    private readonly scheme: Scheme,
    laws: ReadonlyMap<string, BalanceLaw>,
    replaced: RHS = new Map(),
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

  /** The components that obey the laws. */
  get slots(): number[] {
    return this.laws.map(([name]) => this.scheme.slotOf(name));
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

  /** Adds to `kept` times the result what a cell gains through each face within some `duration`. */
  gainKernel(axis: number): Kernel {
    const { scheme, laws } = this;
    const stencils = laws.flatMap(([name, law]) =>
      [-1, 1].map((side, face) => (at: Neighbour) => {
        const width = multiply(side, scheme.pointsPerLength(axis));
        const areaByVolume = axis === 0 ? add(width, this.spreading()) : width;
        return multiply(-1, areaByVolume, this.fluxes(name, law, axis, at).reconstructed[face]);
      }),
    );
    let used = 0;
    const { passes, values } = neighbourPasses(axis, stencils, this.reach, () => scratch(used++));
    const assignments = values.map((rate, at): Assignment => [
      entry(RESULT, at),
      add(multiply(symbol('kept'), entry(RESULT, at)), multiply(symbol('duration'), rate)),
    ]);
    return { name: 'gains', passes: [...passes, { assignments }] };
  }

  /** Half the rate at which the logarithm of a face's area grows along x. */
  private spreading(): Expr {
    const { length } = this.scheme.options.symmetry.rotations;
    return divide(length / 2, this.scheme.lower(coordinates[0]));
  }

  /** Through the faces before and after a point. */
  private fluxes(
    name: string,
    law: Reconstructed,
    axis: number,
    at: Neighbour,
  ): { reconstructed: Expr[]; centred: () => Expr[] } {
    const { scheme } = this;
    const { reconstruction } = law;
    const { reach } = reconstruction;
    const [value, flux, speed] = [field(name), law.flux[axis], law.speed[axis]].map((expr) =>
      scheme.differences.inline(scheme.lower(expr)),
    );
    const faces = [span(-reach, reach - 1), span(1 - reach, reach)];
    const reconstructed = faces.map((points) =>
      reconstruction.faceFlux(
        points.map((n) => ({ value: at(value, n), flux: at(flux, n), speed: at(speed, n) })),
      ),
    );
    const weights = centredFaceWeights(reach);
    const centred = (): Expr[] =>
      faces.map((points) => linear(points.map((n, k) => [weights[k], at(flux, n)])));
    return { reconstructed, centred };
  }

  /** The derivative of a flux along an axis. */
  private slope(name: string, law: Reconstructed, axis: number, at: Neighbour): Expr {
    const { scheme } = this;
    const { reconstructed, centred } = this.fluxes(name, law, axis, at);
    const [before, after] = reconstructed;
    const slope = multiply(scheme.pointsPerLength(axis), subtract(after, before));
    const isConserved =
      law.source === ZERO && scheme.components[scheme.slotOf(name)].field.slots.length === 0;
    if (axis > 0 || !isConserved) return slope;

    // The local term n F / x balances centred fluxes only. What the reconstruction adds to them must
    // spread over growing shells too, or the surface of a star makes mass.
    return add(slope, multiply(this.spreading(), subtract(add(before, after), sum(centred()))));
  }
}

/** The flux through a face whose differences are the centred derivative of the highest order. */
function centredFaceWeights(reach: number): number[] {
  const slope = stencilWeights(span(-reach, reach), 1);
  return span(1, 2 * reach).map((first) => slope.slice(first).reduce((a, b) => a + b));
}
