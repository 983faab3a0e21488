/** Sums and extremes over a grid and its mirror images, to the same bits however it is divided. */
import type { Reduction } from '@lapse/core';
import {
  evaluate,
  evaluator,
  negate,
  ONE,
  type Expr,
  type Field,
  type Rewrite,
} from '@lapse/tensor';
import { reflection } from '../geometry/transform.js';
import { addTo, emptySum, totalOf, type ExactSum } from './exact-sum.js';

/** Reductions evaluate about this many points at a time, so they need little memory. */
export const SLAB_POINTS = 2 ** 15;

/** A quantity's values on one or more mirror images of the grid, as places among the outputs. */
interface Share {
  readonly quantity: number;
  readonly value: number;
  readonly region: number;
  copies: number;
}

/** A quantity over some of the points. */
interface Tally {
  min: number;
  max: number;
  readonly integral: ExactSum;
  readonly integralOfSquare: ExactSum;
  readonly volume: ExactSum;
}

export class ReductionPlan {
  /** What must be evaluated on the grid. */
  readonly outputs: Expr[] = [];
  private readonly shares: Share[] = [];
  private readonly count: number;

  constructor(
    fields: readonly Field[],
    flips: readonly (readonly number[])[],
    quantities: readonly Expr[],
    region: Expr = ONE,
  ) {
    this.count = quantities.length;
    const images = flips.reduce<number[][]>(
      (all, axes) => [
        ...all,
        ...all.map((signs) => signs.map((sign, a) => (axes.includes(a) ? -sign : sign))),
      ],
      [[1, 1, 1]],
    );
    const imagesUnder = imageFinder([region, ...quantities]);
    for (const signs of images) {
      const reflected = imagesUnder(reflection(fields, signs));
      const [inside, ...values] = reflected.map((expr) => this.placeOf(expr));
      values.forEach((value, quantity) => {
        const known = this.shares.find(
          (s) => s.quantity === quantity && s.value === value && s.region === inside,
        );
        if (known) known.copies++;
        else this.shares.push({ quantity, value, region: inside, copies: 1 });
      });
    }
  }

  start(): Tally[] {
    return Array.from({ length: this.count }, () => ({
      min: Infinity,
      max: -Infinity,
      integral: emptySum(),
      integralOfSquare: emptySum(),
      volume: emptySum(),
    }));
  }

  /**
   * Adds a box of points, given each output on it and the factors of their volumes along each axis.
   * Points of no volume are skipped. Rows along x are summed in order, and their sums exactly.
   */
  add(tallies: Tally[], outputs: readonly Float64Array[], weights: readonly Float64Array[]): void {
    const [widths, depths, heights] = weights;
    for (const { quantity, value, region, copies } of this.shares) {
      const [values, inside, tally] = [outputs[value], outputs[region], tallies[quantity]];
      let { min, max } = tally;
      for (let row = 0, at = 0; row < depths.length * heights.length; row++) {
        const area =
          copies * depths[row % depths.length] * heights[Math.floor(row / depths.length)];
        let integral = 0;
        let integralOfSquare = 0;
        let volume = 0;
        for (let i = 0; i < widths.length; i++, at++) {
          const weight = area * widths[i];
          if (inside[at] <= 0 || weight === 0) continue;
          // Unlike a comparison, these do not skip a NaN.
          min = Math.min(min, values[at]);
          max = Math.max(max, values[at]);
          integral += weight * values[at];
          integralOfSquare += weight * values[at] * values[at];
          volume += weight;
        }
        addTo(tally.integral, integral);
        addTo(tally.integralOfSquare, integralOfSquare);
        addTo(tally.volume, volume);
      }
      Object.assign(tally, { min, max });
    }
  }

  /** The totals of several parts of the grid. */
  combine(parts: readonly (readonly Tally[])[]): Reduction[] {
    return parts[0].map((_, quantity) => {
      const tallies = parts.map((part) => part[quantity]);
      return {
        min: Math.min(...tallies.map(({ min }) => min)),
        max: Math.max(...tallies.map(({ max }) => max)),
        integral: totalOf(tallies.map(({ integral }) => integral)),
        integralOfSquare: totalOf(tallies.map(({ integralOfSquare }) => integralOfSquare)),
        volume: totalOf(tallies.map(({ volume }) => volume)),
      };
    });
  }

  private placeOf(output: Expr): number {
    if (!this.outputs.includes(output)) this.outputs.push(output);
    return this.outputs.indexOf(output);
  }
}

/** Most quantities are even or odd. A trial with arbitrary numbers shows that, and spares rewriting. */
function imageFinder(originals: readonly Expr[]): (reflect: Rewrite) => Expr[] {
  const arbitrary = ({ fullHash }: Expr): number => 1 + (fullHash >>> 0) / 2 ** 32;
  const { inputs, run } = evaluator(originals);
  const plain = run(inputs.map(arbitrary));
  return (reflect) => {
    const reflected = run(
      evaluate(
        inputs.map((leaf) => reflect(leaf)),
        arbitrary,
      ),
    );
    return originals.map((original, at) => {
      const ratio = reflected[at] / plain[at];
      if (Math.abs(ratio - 1) < 1e-9) return original;
      return Math.abs(ratio + 1) < 1e-9 ? negate(original) : reflect(original);
    });
  };
}
