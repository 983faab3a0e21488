import {
  add,
  call,
  divide,
  rewriter,
  subtract,
  symbol,
  withRespectTo,
  type Expr,
} from '@lapse/tensor';

const UNKNOWN = symbol('unknown');

/**
 * The root of a function that is negative at `lower` and positive at `upper`, as an expression:
 * a fixed number of Newton steps from `upper`, each replaced by a bisection if it would leave the
 * bracket. It has no loop, so it compiles to vector code, and it cannot fail.
 */
export function bracketedRoot(
  f: (x: Expr) => Expr,
  [lower, upper]: readonly [Expr, Expr],
  steps: number,
): Expr {
  const value = f(UNKNOWN);
  const newton = subtract(UNKNOWN, divide(value, withRespectTo(UNKNOWN)(value)));
  let root = upper;
  for (let step = 0; step < steps; step++) {
    const guess = root;
    const atGuess = rewriter((node) => (node === UNKNOWN ? guess : undefined));
    const [residual, next] = [atGuess(value), atGuess(newton)];
    lower = call('less', residual, 0, guess, lower);
    upper = call('less', residual, 0, upper, guess);
    const middle = divide(add(lower, upper), 2);
    root = call('less', next, lower, middle, call('less', upper, next, middle, next));
  }
  return root;
}
