/** Potentials that the user gives as formulas. Their slopes are derived. */
import { formula, InputError, z, type Expr } from '@lapse/core';
import { add, multiply, rewriter, symbol, withRespectTo, type Bindings } from '@lapse/tensor';

export interface PotentialOptions {
  readonly mass: number;
  readonly potential: number | string;
}

type Schemas = {
  [Key in keyof PotentialOptions]: z.ZodDefault<
    z.ZodType<PotentialOptions[Key], PotentialOptions[Key]>
  >;
};

export const potentialOptions = (variable: string): Schemas => ({
  mass: z.number().nonnegative().default(0).describe('adds m² |φ|² / 2 to the potential'),
  potential: z
    .union([z.number(), z.string()])
    .default(0)
    .describe(`the rest of the potential, a formula in ${variable} and the params`),
});

/** The potential, and its derivative with respect to the variable of its formula. */
export type Potential = Readonly<Record<'V' | 'slope', Expr>>;

const VARIABLE = symbol('variable');

const potentialIn =
  (name: string, squared: Expr) =>
  ({ mass, potential }: PotentialOptions, params: Bindings, at: Expr): Potential => {
    let rest: Expr;
    try {
      rest = formula(String(potential), { ...params, [name]: VARIABLE });
    } catch (error) {
      throw new InputError((error as Error).message, [['potential']]);
    }
    const V = add(multiply(mass ** 2 / 2, squared), rest);
    const insert = rewriter((node) => (node === VARIABLE ? at : undefined));
    return { V: insert(V), slope: insert(withRespectTo(VARIABLE)(V)) };
  };

export const realPotential = potentialIn('phi', multiply(VARIABLE, VARIABLE));
export const complexPotential = potentialIn('phi_squared', VARIABLE);
