import { blaming, component, every, InputError, z, type Context, type Expr } from '@lapse/core';
import { lineProbes } from '@lapse/spectral';
import { complexParts, ZERO } from '@lapse/tensor';

export const observerOptions = z.object({
  of: z.string().describe('a real or complex quantity in the tensor language'),
  at: z
    .union([z.enum(['inner', 'outer']), z.number()])
    .default('outer')
    .describe('a value of x, or an end of the grid, such as the horizon or scri'),
  l: z.int().nonnegative().optional().describe('the harmonic whose amplitude is observed'),
});

/** The option by which an analysis that needs a history is scheduled. */
export const sampling = z
  .number()
  .nonnegative()
  .default(0)
  .describe('time between samples; 0 is every step');

export interface Watch {
  readonly isComplex: boolean;
  /** The real and the imaginary part of each quantity in turn. */
  read(time: number): number[];
}

/** Watches the quantity of the options, or what `derive` makes of it. */
export function watch(
  { of, at, l }: z.output<typeof observerOptions>,
  { setup, label }: Context,
  derive = (quantity: Expr): Expr[] => [quantity],
): Watch {
  const { lower, upper, amplitudes } = lineProbes(setup);
  const x = typeof at === 'number' ? at : { inner: lower, outer: upper }[at];
  if (x < lower || x > upper)
    throw new InputError(`x = ${x} lies outside the grid, which runs from ${lower} to ${upper}`, [
      ['at'],
    ]);
  const quantity = blaming(['analysis', label, 'of'], () => setup.system.scalar(of));
  const parts = derive(quantity).flatMap((each) => complexParts(each));
  const probe = amplitudes(parts, l);
  return { isComplex: parts[1] !== ZERO, read: (time) => probe(time)(x) };
}

export const observer = component({
  kind: 'analysis',
  name: 'observer',
  description: 'One harmonic of a quantity at one radius; the result takes the name of the section',
  options: observerOptions.extend({ every }),
  create: (options, context) => ({
    every: options.every,
    attach(evolution) {
      const { isComplex, read } = watch(options, context);
      return {
        measure() {
          const value = read(evolution.time);
          return { [context.label]: isComplex ? value : value[0] };
        },
      };
    },
  }),
});
