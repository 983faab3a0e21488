/** What the user says of the holes, and the sizes that follow. */
import { formula, vector, z, type Expr } from '@lapse/core';
import { findRoot, norm } from '@lapse/numerics';
import { sliceOptions } from './slice.js';

const zeroOr = (meaning: string): z.ZodDefault<typeof vector> =>
  vector.default([0, 0, 0]).describe(meaning);

const hole = z.object({
  c: z.number().describe('the strength of the spherical term of the curvature'),
  radius: z.number().positive().describe('the coordinate radius of the sphere that is left out'),
  surface: z
    .enum(['throat', 'trumpet'])
    .default('throat')
    .describe('that sphere is a minimal surface, or lies far down a cylinder'),
  position: zeroOr('the centre of the sphere'),
  spin: zeroOr('the angular momentum'),
  momentum: zeroOr('the boost P; it is Ω P that does not depend on the coordinates'),
  q: zeroOr('the term Q; with radius² P, the throat is symmetric under inversion'),
});

export const options = z.object({
  ...sliceOptions,
  holes: z.array(hole).min(1).max(2).describe('one hole or two'),
  scalar_momentum: z
    .string()
    .optional()
    .describe('a formula for varpi, the normal derivative over Ω² of a scalar field that is zero'),
  accuracy: z
    .number()
    .min(1e-13)
    .max(1e-2)
    .optional()
    .describe(
      'the size of the last spectral coefficients; by default 1e-10, or 1e-6 without symmetry',
    ),
  horizons: z.boolean().default(true).describe('whether the apparent horizons are measured'),
});

export type Options = z.output<typeof options>;
export type Throat = z.output<typeof hole>;

/** The mean square of the curvature on the hole's sphere is 6 (this / R³)², cross terms aside. */
export const strengthOf = ({ c, spin, momentum, q, radius }: Throat): number =>
  Math.hypot(c, Math.SQRT2 * norm(spin), 1.12 * radius * norm(momentum), norm(q) / radius);

/** Far down a trumpet Ω = U R, and the constraint leaves 9 C² U⁶ = 3 U² + K². */
export function trumpetSlope(curvature: number, each: Throat): number {
  const strength = strengthOf(each);
  const least = (3 * strength ** 2) ** -0.25;
  const excess = (U: number): number => 9 * strength ** 2 * U ** 6 - 3 * U * U - curvature ** 2;
  return findRoot(excess, least / 2, 2 * (least + Math.cbrt(curvature / strength)));
}

export const distanceFrom = ({ position }: Throat): Expr =>
  formula('sqrt((x - p[0])^2 + (y - p[1])^2 + (z - p[2])^2)', { p: position });
