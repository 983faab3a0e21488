/** Sums and extremes over a grid and its mirror images, in an order that never varies. */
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

/** Reductions evaluate about this many points at a time, so they need little memory. */
export const SLAB_POINTS = 2 ** 15;

/** A quantity's values on one or more mirror images of the grid, as places among the outputs. */
interface Share {
  readonly quantity: number;
  readonly value: number;
  readonly region: number;
  copies: number;
}

type Totals = { -readonly [Key in keyof Reduction]: number };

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

  start(): Totals[] {
    return Array.from({ length: this.count }, () => ({
      min: Infinity,
      max: -Infinity,
      integral: 0,
      integralOfSquare: 0,
      volume: 0,
    }));
  }

  /** Adds a box of points, given each output on it and the volume of each point; zero skips it. */
  add(totals: Totals[], outputs: readonly Float64Array[], volumes: Float64Array): void {
    for (const { quantity, value, region, copies } of this.shares) {
      const [values, inside] = [outputs[value], outputs[region]];
      let { min, max, integral, integralOfSquare, volume } = totals[quantity];
      for (let at = 0; at < volumes.length; at++) {
        if (inside[at] <= 0 || volumes[at] === 0) continue;
        const weight = copies * volumes[at];
        // Unlike a comparison, these do not skip a NaN.
        min = Math.min(min, values[at]);
        max = Math.max(max, values[at]);
        integral += weight * values[at];
        integralOfSquare += weight * values[at] * values[at];
        volume += weight;
      }
      totals[quantity] = { min, max, integral, integralOfSquare, volume };
    }
  }

  /** The totals of several parts of the grid, added in their order. */
  combine(parts: readonly (readonly Reduction[])[]): Reduction[] {
    return this.start().map((none, quantity) =>
      parts
        .map((part) => part[quantity])
        .reduce(
          (a, b) => ({
            min: Math.min(a.min, b.min),
            max: Math.max(a.max, b.max),
            integral: a.integral + b.integral,
            integralOfSquare: a.integralOfSquare + b.integralOfSquare,
            volume: a.volume + b.volume,
          }),
          none,
        ),
    );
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
