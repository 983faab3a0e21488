/**
 * Decides whether two expressions are the same rational function of their leaves, by evaluating
 * both at a pseudo-random point in two finite fields (Schwartz 1980; Zippel 1979). Unlike a
 * floating-point comparison this has no tolerance, so a term of size 1e-20 is never overlooked.
 * Functions other than the reciprocal are opaque: an identity can be missed, but not invented.
 */
import { hashText, mixHash, type Expr } from './node.js';
import { memoised } from './traverse.js';

// Below 2^26, so that a product of two residues is exact in a double.
const PRIMES = [67108859, 67108837];
const LARGEST_DENOMINATOR = 10_000;

/** The small fraction that `value` is the rounding of, if there is one. */
export function asFraction(value: number): [numerator: number, denominator: number] | undefined {
  let [previous, denominator, rest] = [0, 1, Math.abs(value) % 1];
  while (denominator <= LARGEST_DENOMINATOR) {
    const numerator = Math.round(value * denominator);
    if (Math.abs(numerator / denominator - value) <= 2 * Number.EPSILON * Math.abs(value)) {
      return Number.isSafeInteger(numerator) ? [numerator, denominator] : undefined;
    }
    // Denominators of the continued fraction's convergents.
    [previous, denominator] = [denominator, Math.floor(1 / rest) * denominator + previous];
    rest = (1 / rest) % 1;
  }
  return undefined;
}

function residues(prime: number): (expr: Expr) => number {
  const reduce = (value: number): number => ((value % prime) + prime) % prime;
  const opaque = (label: string, args: number[] = []): number =>
    reduce(args.reduce(mixHash, mixHash(hashText(label), prime)));
  const invert = (value: number): number => {
    let result = 1;
    for (let [base, n] = [value, prime - 2]; n > 0; n >>= 1, base = (base * base) % prime) {
      if (n & 1) result = (result * base) % prime;
    }
    return result;
  };
  const numbers = new Map<number, number>();
  const ofNumber = (value: number): number => {
    if (!numbers.has(value)) {
      const fraction = asFraction(value);
      const size = String(Math.abs(value));
      const irrational = (value < 0 ? -1 : 1) * opaque(size);
      numbers.set(value, reduce(fraction ? reduce(fraction[0]) * invert(fraction[1]) : irrational));
    }
    return numbers.get(value) as number;
  };

  const residue: (expr: Expr) => number = memoised((node) => {
    const args = node.args.map(residue);
    switch (node.op) {
      case 'constant':
        return ofNumber(node.value);
      case 'sum':
        return args.reduce(
          (total, arg, at) => (total + arg * ofNumber(node.weights[at])) % prime,
          ofNumber(node.offset),
        );
      case 'product':
        return (args[0] * args[1]) % prime;
      case 'call':
        if (node.name === 'advect') return (args[0] * args[1]) % prime;
        if (node.name === 'reciprocal' && args[0] !== 0) return invert(args[0]);
        return opaque(node.name, args);
      default:
        return opaque(node.name, [node.fullHash]);
    }
  });
  return residue;
}

const [first, second] = PRIMES.map(residues);

/** Equal for identical functions, and zero for one that vanishes identically. */
export const fingerprint = (expr: Expr): number => first(expr) * PRIMES[1] + second(expr);
