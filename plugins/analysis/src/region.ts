import { formula, InputError, z, type Expr, type Reduction } from '@lapse/core';

export const regionOptions = {
  inner_radius: z
    .number()
    .nonnegative()
    .optional()
    .describe('leaves out the points within this radius'),
  outer_radius: z
    .number()
    .positive()
    .optional()
    .describe('leaves out the points beyond this radius'),
};

export type Region = z.output<z.ZodObject<typeof regionOptions>>;

/** Positive inside the shell between the radii. */
export function regionOf({ inner_radius, outer_radius }: Region): Expr | undefined {
  if (inner_radius === undefined && outer_radius === undefined) return undefined;
  const [inner, outer] = [inner_radius || -1, outer_radius ?? Number.MAX_VALUE];
  if (inner >= outer)
    throw new InputError('the inner radius must be below the outer one', [
      ['inner_radius'],
      ['outer_radius'],
    ]);
  return formula('min(r - inner, outer - r)', { inner, outer });
}

/** Integrals and means use the flat volume element of the coordinates. */
export const OPERATIONS = {
  min: ({ min }) => min,
  max: ({ max }) => max,
  max_abs: ({ min, max }) => Math.max(-min, max),
  mean: ({ integral, volume }) => integral / volume,
  rms: ({ integralOfSquare, volume }) => Math.sqrt(integralOfSquare / volume),
  integral: ({ integral }) => integral,
  norm: ({ integralOfSquare }) => Math.sqrt(integralOfSquare),
} satisfies Record<string, (reduction: Reduction) => number>;

export type Operation = keyof typeof OPERATIONS;

export const operation = z.enum(Object.keys(OPERATIONS) as [Operation]);

/** A region that holds no point has no value. */
export const apply = (name: Operation, reduction: Reduction): number | null =>
  reduction.volume > 0 ? OPERATIONS[name](reduction) : null;
