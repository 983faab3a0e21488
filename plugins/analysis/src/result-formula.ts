import { formula, type Expr, type Results, type Setup } from '@lapse/core';
import { symbol } from '@lapse/tensor';

/** What a formula could use as a name; functions are followed by a bracket. */
const NAME = /\b[A-Za-z_]\w*\b(?!\s*\()/g;

export interface ResultFormula {
  /** The results that it uses. */
  readonly names: readonly string[];
  /** Null unless they are all numbers, and the value is finite. */
  evaluate(results: Results): number | null;
}

/** A formula in the params and in results. Faults in the formula itself are found at once. */
export function resultFormula(text: string, params: Setup['params']): ResultFormula {
  const names = [...new Set(text.match(NAME))].filter(
    (name) => name !== 'pi' && !Object.hasOwn(params, name),
  );
  const valueWith = (valueOf: (name: string) => Expr | number): Expr =>
    formula(text, { ...params, ...Object.fromEntries(names.map((name) => [name, valueOf(name)])) });
  valueWith(symbol);
  return {
    names,
    evaluate(results) {
      if (names.some((name) => typeof results[name] !== 'number')) return null;
      const value = valueWith((name) => results[name] as number);
      return value.op === 'constant' && Number.isFinite(value.value) ? value.value : null;
    },
  };
}
