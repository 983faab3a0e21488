/** The interpreter, for numbers of any kind. */
import type { Arithmetic } from '@lapse/numerics';
import { asFraction, nodesOf, type Expr, type ExprOf } from '@lapse/tensor';

/** A number in an equation stands for π, or for a small fraction, if it is the rounding of one. */
function meaningOf<T>({ of, divide, apply }: Arithmetic<T>, value: number): T {
  if (value === Math.PI) return apply('acos', of(-1));
  const fraction = asFraction(value);
  return fraction ? divide(of(fraction[0]), of(fraction[1])) : of(value);
}

function applyCall<T>(numbers: Arithmetic<T>, { name }: ExprOf<'call'>, args: T[]): T {
  const [a, b, then, otherwise] = args;
  const isLess = (): boolean => numbers.toNumber(numbers.subtract(a, b)) < 0;
  if (name === 'reciprocal') return numbers.divide(numbers.of(1), a);
  if (name === 'advect') return numbers.multiply(a, b);
  if (name === 'less') return isLess() ? then : otherwise;
  if (name === 'min' || name === 'max') return isLess() === (name === 'min') ? a : b;
  return numbers.apply(name, ...args);
}

/** Prepares expressions for many evaluations, each with a value for every symbol. */
export function evaluatorIn<T>(
  numbers: Arithmetic<T>,
  roots: readonly Expr[],
): (symbols: Readonly<Record<string, T>>) => T[] {
  const { add, multiply } = numbers;
  const nodes = nodesOf(roots);
  const slots = new Map(nodes.map((node, slot) => [node, slot]));
  const slotOf = (node: Expr): number => slots.get(node) as number;
  const values: T[] = [];
  const steps = nodes.map((node): ((symbols: Readonly<Record<string, T>>) => T) => {
    const args = node.args.map(slotOf);
    if (node.op === 'product') return () => multiply(values[args[0]], values[args[1]]);
    if (node.op === 'call')
      return () =>
        applyCall(
          numbers,
          node,
          args.map((arg) => values[arg]),
        );
    if (node.op !== 'sum' && node.op !== 'constant') return (symbols) => symbols[node.name];
    const given = node.op === 'sum' ? [node.offset, ...node.weights] : [node.value];
    const [offset, ...weights] = given.map((value) => meaningOf(numbers, value));
    return () =>
      args.reduce((sum, arg, at) => add(sum, multiply(weights[at], values[arg])), offset);
  });
  return (symbols) => {
    steps.forEach((step, slot) => (values[slot] = step(symbols)));
    return roots.map((root) => values[slotOf(root)]);
  };
}
