import { InputError } from '@lapse/core';
import type { Arithmetic } from '@lapse/numerics';
import type { Expr } from '@lapse/tensor';
import { evaluatorIn } from './evaluate.js';
import { limitsAt } from './limits.js';

/**
 * The values of functions of x and y at all points, x fastest. At the ends of the line, a function
 * that is formally singular takes its limit from inside.
 */
export function tabulate<T>(
  numbers: Arithmetic<T>,
  functions: readonly Expr[],
  xs: readonly T[],
  ys: readonly number[],
): T[][] {
  const valuesAt = evaluatorIn(numbers, functions);
  const isFinite = (value: T): boolean => Number.isFinite(numbers.size(value));
  const points = ys.map(numbers.of).flatMap((y) =>
    xs.map((x, i) => {
      let values = valuesAt({ x, y });
      if (!values.every(isFinite) && (i === 0 || i === xs.length - 1)) {
        const limits = limitsAt(numbers, functions, { x, y, side: i === 0 ? 1 : -1 });
        values = values.map((value, at) => (isFinite(value) ? value : limits[at]));
      }
      if (values.every(isFinite)) return values;
      const place = Number(numbers.toNumber(x).toPrecision(6));
      throw new InputError(
        `a function of position is not finite at x = ${place}, and has no limit there`,
      );
    }),
  );
  return functions.map((_, at) => points.map((values) => values[at]));
}
