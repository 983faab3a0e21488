import { evaluate, leavesOf, withRespectTo, ZERO, type Expr, type ExprOf } from '@lapse/tensor';

/** One term of a linearised equation: the rate of component `target` has `coefficient × leaf`. */
export interface LinearTerm {
  readonly target: number;
  readonly leaf: ExprOf<'field'>;
  readonly coefficient: Expr;
}

export const linearise = (rates: readonly Expr[]): LinearTerm[] =>
  leavesOf(rates, 'field').flatMap((leaf) => {
    const slope = withRespectTo(leaf);
    const terms = rates.map((rate, target) => ({ target, leaf, coefficient: slope(rate) }));
    return terms.filter(({ coefficient }) => coefficient !== ZERO);
  });

export const hasFields = (exprs: readonly Expr[]): boolean => leavesOf(exprs, 'field').length > 0;

export const mentions = (exprs: readonly Expr[], name: string): boolean =>
  leavesOf(exprs, 'symbol').some((leaf) => leaf.name === name);

/** The other part of a complex field's component, if it is one. */
export function partnerOf(name: string, components: readonly string[]): string | undefined {
  const other = { Re: 'Im', Im: 'Re' }[name.slice(0, 2)] + name.slice(2);
  return components.includes(other) ? other : undefined;
}

/**
 * Whether multiplying a solution by i gives a solution, so that a complex matrix of half the size
 * will do. The Cauchy-Riemann equations are tested at the given places.
 */
export function isComplexLinear(
  terms: readonly LinearTerm[],
  components: readonly string[],
  xs: readonly number[],
): boolean {
  if (!components.every((name) => partnerOf(name, components))) return false;
  return xs.every((x) => {
    const values = evaluate(
      terms.map(({ coefficient }) => coefficient),
      { x, y: 1 / Math.PI },
    );
    const key = (target?: string, source?: string, orders?: readonly number[]): string =>
      [target, source, orders].join(' ');
    const known = new Map(
      terms.map(({ target, leaf }, at) => [
        key(components[target], leaf.name, leaf.derivative),
        values[at],
      ]),
    );
    return terms.every(({ target, leaf }, at) => {
      const [to, from] = [components[target], leaf.name];
      const twin = known.get(
        key(partnerOf(to, components), partnerOf(from, components), leaf.derivative),
      );
      const sign = to.slice(0, 2) === from.slice(0, 2) ? 1 : -1;
      return Math.abs(values[at] - sign * (twin ?? 0)) <= 1e-13 * Math.abs(values[at]);
    });
  });
}
