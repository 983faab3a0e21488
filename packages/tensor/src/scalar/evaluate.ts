/** The interpreter: the reference that the compiled back ends are held to. */
import { implementations } from './functions.js';
import type { Expr } from './node.js';
import { show } from './show.js';
import { nodesOf } from './traverse.js';

export type Leaf = Extract<Expr, { op: 'symbol' | 'field' | 'element' }>;

export interface Evaluator {
  /** The leaves that `run` needs values for, in order. */
  readonly inputs: readonly Leaf[];
  run(inputs: ArrayLike<number>): number[];
}

const isLeaf = (node: Expr): node is Leaf => node.args.length === 0 && node.op !== 'constant';

/** Prepares expressions for evaluation at many points. */
export function evaluator(roots: readonly Expr[]): Evaluator {
  const all = nodesOf(roots);
  const inputs = all.filter(isLeaf);
  const nodes = [...inputs, ...all.filter((node) => !isLeaf(node))];
  const slots = new Map(nodes.map((node, slot) => [node, slot]));
  const slotOf = (node: Expr): number => slots.get(node) as number;
  const values = new Float64Array(nodes.length);

  const stepFor = (node: Expr): (() => number) => {
    const args = node.args.map(slotOf);
    if (node.op === 'constant') return () => node.value;
    if (node.op === 'product') return () => values[args[0]] * values[args[1]];
    if (node.op === 'call') {
      const apply = implementations[node.name];
      return () => apply(...args.map((arg) => values[arg]));
    }
    const { offset, weights } = node as Extract<Expr, { op: 'sum' }>;
    return () => {
      let total = offset;
      for (let at = 0; at < args.length; at++) total += weights[at] * values[args[at]];
      return total;
    };
  };
  const steps = nodes.slice(inputs.length).map(stepFor);
  const outputs = roots.map(slotOf);

  return {
    inputs,
    run(given) {
      values.set(given);
      for (let at = 0; at < steps.length; at++) values[inputs.length + at] = steps[at]();
      return outputs.map((slot) => values[slot]);
    },
  };
}

/** Evaluates expressions once, given the symbols by name or a value for any leaf. */
export function evaluate(
  roots: readonly Expr[],
  known: Readonly<Record<string, number>> | ((leaf: Leaf) => number) = {},
): number[] {
  const valueOf = (leaf: Leaf): number => {
    if (typeof known === 'function') return known(leaf);
    if (leaf.op === 'symbol' && Object.hasOwn(known, leaf.name)) return known[leaf.name];
    throw new Error(`${show(leaf)} has no value here`);
  };
  const { inputs, run } = evaluator(roots);
  return run(inputs.map(valueOf));
}
