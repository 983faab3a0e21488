/** What both solvers read from elliptic equations, and the Jacobians that they derive from them. */
import { InputError } from '@lapse/core';
import {
  environmentOf,
  nodesOf,
  symbol,
  withRespectTo,
  ZERO,
  type Environment,
  type Expr,
  type Field,
  type Scope,
} from '@lapse/tensor';

/** The symbols behind `normal^i`, the flat unit normal that points out of the domain. */
export const NORMAL: readonly Expr[] = [0, 1, 2].map((axis) => symbol(`normal${axis}`));

export const boundaryNames = (): Environment => environmentOf({ normal: NORMAL });

export type Side = 'inner' | 'outer';

/** Expressions by component. Those of `solve`, `inner` and `outer` vanish for a solution. */
export type Statement = Readonly<Record<'solve' | 'guess' | Side, ReadonlyMap<string, Expr>>>;

export const componentsOf = (fields: readonly Field[]): string[] =>
  fields.flatMap(({ components }) => components.map(({ name }) => name));

export function readStatement(scope: Scope, unknowns: readonly Field[]): Statement {
  const operators = ['solve', 'guess', 'inner', 'outer'];
  scope.check(operators);
  const [solve, guess, inner, outer] = operators.map((each) => scope.equationsFor(each, unknowns));
  if (unknowns.length === 0) throw new InputError('the elliptic equations have no unknown field');
  const missing = componentsOf(unknowns).find((name) => !solve.has(name));
  if (missing) throw new InputError(`the elliptic equations lack solve(${missing}) = …`);
  return { solve, guess, inner, outer };
}

/** One term of a Jacobian: a change in `leaf` changes an equation by `coefficient` times as much. */
export interface Partial {
  readonly equation: number;
  readonly leaf: Expr;
  readonly coefficient: Expr;
}

export const partialsOf = (
  residuals: readonly Expr[],
  isUnknown: (leaf: Expr) => boolean,
): Partial[] =>
  nodesOf(residuals)
    .filter(isUnknown)
    .flatMap((leaf) =>
      residuals
        .map(withRespectTo(leaf))
        .flatMap((coefficient, equation) =>
          coefficient === ZERO ? [] : { equation, leaf, coefficient },
        ),
    );
