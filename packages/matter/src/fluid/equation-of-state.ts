import { formula, z, type Expr } from '@lapse/core';

export const equationOfStateOptions = {
  eos: z
    .enum(['ideal-gas', 'polytrope'])
    .default('ideal-gas')
    .describe('p = (Γ − 1) ρ ε, in which shocks make heat, or p = K ρ^Γ, in which they cannot'),
  gamma: z
    .number()
    .gt(1)
    .max(2, 'above 2, sound can outrun light')
    .default(2)
    .describe('the adiabatic index Γ'),
  k: z
    .number()
    .nonnegative()
    .default(0)
    .describe('the constant K; an ideal gas is never colder than this polytrope'),
};

export type EquationOfState = z.output<z.ZodObject<typeof equationOfStateOptions>>;

/** The specific internal energy ε, from the density and from what the conserved energy leaves. */
export function internalEnergy(
  { eos, gamma, k }: EquationOfState,
  density: Expr,
  left: Expr,
): Expr {
  const cold = formula('k * density^(gamma - 1) / (gamma - 1)', { k, gamma, density });
  return eos === 'polytrope' ? cold : formula('max(cold, left)', { cold, left });
}
