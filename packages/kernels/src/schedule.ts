/** Orders a pass's expressions into the instructions that every back end translates. */
import {
  constant,
  leavesOf,
  memoised,
  multiply,
  show,
  type Expr,
  type ExprOf,
  type FunctionName,
} from '@lapse/tensor';
import { inDoubleDouble } from './double-double.js';
import { entry, LINE, NOWHERE, POSITION, SCRATCH, type Kernel, type Pass } from './kernel.js';
import { slotsOf, type TableAccess } from './tables.js';
import { countUses } from './uses.js';

export type Element = ExprOf<'element'>;

/**
 * `fma` is `a b + c`, `fnma` is `c − a b`, and `guess` is a^(−1/3) to within 4%. `residue` is exactly
 * `a b − c`, where `c` is the rounded product.
 */
export type Operation =
  'add' | 'sub' | 'mul' | 'div' | 'neg' | 'fma' | 'fnma' | 'guess' | 'residue' | FunctionName;

/** `guess` takes a third of its argument's bits, by these shifts, away from this bit pattern. */
export const GUESS = { bits: 0x553ef0ff289dd796n, shifts: [2, 4, 6, 8, 10, 12, 14, 16, 18] };

/** Operands are positions of earlier instructions. */
export type Instruction =
  | { readonly op: 'load'; readonly element: Element }
  | { readonly op: 'uniform'; readonly slot: number }
  | { readonly op: 'position'; readonly axis: number }
  | { readonly op: 'compute'; readonly name: Operation; readonly args: readonly number[] }
  | { readonly op: 'keep'; readonly element: Element; readonly value: number };

export interface ScheduledPass {
  readonly instructions: readonly Instruction[];
  /** Writes to arrays, which follow the instructions. */
  readonly stores: readonly { readonly element: Element; readonly value: number }[];
  /** The uniform that switches the pass on. */
  readonly guard?: number;
  readonly watched: boolean;
  readonly widened: boolean;
  readonly prefetch: readonly Element[];
  readonly access?: TableAccess<number>;
}

export interface Schedule {
  readonly kernel: Kernel;
  readonly passes: readonly ScheduledPass[];
  readonly arrays: readonly string[];
  /**
   * Everything that is the same at all points, numbers included. The code reads these from a table,
   * so it need not be compiled again when a parameter changes.
   */
  readonly uniforms: readonly Expr[];
  readonly scratchSlots: number;
  readonly lineSlots: number;
}

/** Whether an element lives on the thread that runs the kernel, and not in an array. */
export const isTemporary = ({ name }: Element): boolean =>
  [SCRATCH, LINE, 'nowhere'].includes(name);

export function schedule(kernel: Kernel): Schedule {
  const uniforms = new Map<Expr, number>();
  const slotOf = (value: Expr): number =>
    uniforms.get(value) ?? (uniforms.set(value, uniforms.size), uniforms.size - 1);
  const isWide = kernel.precision === 'double-double';
  if ((isWide || kernel.strided) && kernel.passes.some(({ access }) => access))
    throw new TypeError(`kernel ${kernel.name}: tables need doubles that are contiguous along x`);
  const passes = kernel.passes
    .filter(({ assignments, access }) => assignments.length > 0 || access)
    .map((pass) => schedulePass(pass, slotOf, !isWide));
  const mentioned = kernel.passes.flatMap((pass) => [
    ...pass.assignments.flat(),
    ...(pass.prefetch ?? []),
    ...(pass.access ? [entry(pass.access.table, 0), ...pass.access.values] : []),
  ]);
  const elements = leavesOf(mentioned, 'element');
  const slotsIn = (array: string): number =>
    Math.max(1, ...elements.filter(({ name }) => name === array).map(({ index }) => index[0] + 1));
  const plain = {
    kernel,
    passes,
    arrays: [...new Set(elements.filter((each) => !isTemporary(each)).map(({ name }) => name))],
    uniforms: [...uniforms.keys()],
    scratchSlots: slotsIn(SCRATCH),
    lineSlots: slotsIn(LINE),
  };
  return isWide ? inDoubleDouble(plain) : plain;
}

/** A term of a sum: `± factor × value`, whose parts are emitted only when it is their turn. */
interface Term {
  readonly negative: boolean;
  readonly value: () => number;
  readonly factor?: () => number;
}

/** Formulas in the scalars alone are worked out in advance, as doubles, if it `hoists`. */
function schedulePass(
  pass: Pass,
  slotOf: (uniform: Expr) => number,
  hoists: boolean,
): ScheduledPass {
  const roots = pass.assignments.map(([, value]) => value);
  const uses = countUses(roots);
  const instructions: Instruction[] = [];
  const emit = (instruction: Instruction): number => instructions.push(instruction) - 1;
  const compute = (name: Operation, ...args: number[]): number =>
    emit({ op: 'compute', name, args });

  const isUniform: (node: Expr) => boolean = memoised((node) => {
    if (node.op === 'field') throw new Error(`${show(node)} is not stored on this grid`);
    if (!hoists) return node.op === 'constant';
    return node.op !== 'element' && !POSITION.includes(node) && node.args.every(isUniform);
  });

  const accumulate = (terms: readonly Term[]): number => {
    // Starting from a plain positive term lets every product be fused with its addition.
    const cost = ({ negative, factor }: Term): number => (negative ? 2 : 0) + (factor ? 1 : 0);
    const [first, ...rest] = terms.toSorted((a, b) => cost(a) - cost(b));
    let total = first.factor ? compute('mul', first.value(), first.factor()) : first.value();
    for (const { negative, value, factor } of rest) {
      const adds = negative === first.negative;
      total = factor
        ? compute(adds ? 'fma' : 'fnma', value(), factor(), total)
        : compute(adds ? 'add' : 'sub', total, value());
    }
    return first.negative ? compute('neg', total) : total;
  };

  const termsOf = ({ args, weights, offset }: ExprOf<'sum'>): Term[] => {
    const later = (node: Expr) => () => valueOf(node);
    const terms: Term[] = offset ? [{ negative: false, value: later(constant(offset)) }] : [];
    const bySize = new Map<number, Term[]>();
    args.forEach((arg, at) => {
      const [negative, size] = [weights[at] < 0, Math.abs(weights[at])];
      // A shared product is fused too: that costs no more than the addition, and frees a register.
      const fusable = arg.op === 'product' && (uses.get(arg) === 1 || arg.args.some(isUniform));
      const uniformAt = fusable ? arg.args.findIndex(isUniform) : -1;
      if (isUniform(arg)) {
        terms.push({ negative: false, value: later(multiply(weights[at], arg)) });
      } else if (uniformAt >= 0) {
        const factor = later(multiply(weights[at], arg.args[uniformAt]));
        terms.push({ negative: false, value: later(arg.args[1 - uniformAt]), factor });
      } else {
        const [value, factor] = (fusable ? arg.args : [arg]).map(later);
        bySize.set(size, [...(bySize.get(size) ?? []), { negative, value, factor }]);
      }
    });
    for (const [size, group] of bySize) {
      if (size === 1) {
        terms.push(...group);
        continue;
      }
      const negative = group.every((term) => term.negative);
      const inner = group.map((term) => ({ ...term, negative: term.negative !== negative }));
      terms.push({
        negative: false,
        value: () => accumulate(inner),
        factor: later(constant(negative ? -size : size)),
      });
    }
    return terms;
  };

  /** Newton's method vectorises, unlike `pow`, and every conformal system needs this power. */
  const inverseCubeRoot = (x: number): number => {
    const [zero, one, third, nan] = [0, 1, 1 / 3, NaN].map((value) => valueOf(constant(value)));
    let root = compute('guess', x);
    for (let iteration = 0; iteration < 4; iteration++) {
      const shortfall = compute('fnma', compute('mul', x, root), compute('mul', root, root), one);
      root = compute('fma', compute('mul', root, third), shortfall, root);
    }
    return compute('less', zero, x, root, nan);
  };

  const valueOf: (node: Expr) => number = memoised((node) => {
    const isScalar = node.op === 'symbol' && !POSITION.includes(node);
    if (isScalar || isUniform(node)) return emit({ op: 'uniform', slot: slotOf(node) });
    if (node.op === 'element') return emit({ op: 'load', element: node });
    if (node.op === 'sum') return accumulate(termsOf(node));
    if (node.op === 'symbol') return emit({ op: 'position', axis: POSITION.indexOf(node) });
    const args = node.args.map(valueOf);
    if (node.op !== 'call' || node.name === 'advect') return compute('mul', ...args);
    if (node.name === 'pow' && node.args[1] === constant(-1 / 3)) return inverseCubeRoot(args[0]);
    if (node.name === 'reciprocal') return compute('div', valueOf(constant(1)), args[0]);
    return compute(node.name, ...args);
  });

  const stores: { element: Element; value: number }[] = [];
  for (const [target, expr] of pass.assignments) {
    const write = { element: target as Element, value: valueOf(expr) };
    if (target === NOWHERE) continue;
    if (isTemporary(write.element)) emit({ op: 'keep', ...write });
    else stores.push(write);
  }
  const guard = pass.when && slotOf(pass.when);
  return {
    instructions,
    stores,
    guard,
    watched: pass.watched ?? false,
    widened: pass.widened ?? false,
    prefetch: (pass.prefetch ?? []) as Element[],
    access: pass.access && slotsOf(pass.access),
  };
}

const OPERATION_COUNTS: Partial<Record<Operation, number>> = { fma: 2, fnma: 2, neg: 0, abs: 0 };

/** The floating-point operations that a pass spends on each point. */
export const operationsIn = ({ instructions }: ScheduledPass): number =>
  instructions.reduce(
    (total, step) => total + (step.op === 'compute' ? (OPERATION_COUNTS[step.name] ?? 1) : 0),
    0,
  );
