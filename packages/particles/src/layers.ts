/**
 * Cuts a pass where its chains of dependent operations grow long. A processor looks ahead by only
 * some dozens of instructions, so it overlaps the chains of several particles only in a short loop.
 */
import type { Assignment, Pass } from '@lapse/kernels';
import { memoised, nodesOf, rewriter, type Expr } from '@lapse/tensor';

/** In cycles, about. */
const LATENCIES: Readonly<Record<string, number>> = { sqrt: 20, reciprocal: 14 };
const PLAIN_LATENCY = 4;
const LONGEST_CHAIN = 24;

const varies: (node: Expr) => boolean = memoised(
  (node) => node.op === 'element' || node.args.some(varies),
);

const isComputed = (node: Expr): boolean => node.args.length > 0 && varies(node);

const latencyOf: (node: Expr) => number = memoised((node) => {
  if (!isComputed(node)) return 0;
  const own = (node.op === 'call' && LATENCIES[node.name]) || PLAIN_LATENCY;
  // A product is fused with the sum that uses it.
  const waits = node.args.map(
    (arg) =>
      latencyOf(arg) -
      (node.op === 'sum' && arg.op === 'product' && varies(arg) ? PLAIN_LATENCY : 0),
  );
  return own + Math.max(...waits);
});

export function inLayers(pass: Pass, nextScratch: () => Expr): Pass[] {
  const values = pass.assignments.map(([, value]) => value);
  if (values.every((value) => latencyOf(value) <= 1.5 * LONGEST_CHAIN)) return [pass];
  const all = nodesOf(values);
  const isLong = (node: Expr): boolean => latencyOf(node) >= LONGEST_CHAIN;
  const early = new Set(nodesOf(all.filter((node) => isLong(node) && !node.args.some(isLong))));
  const used = new Set([...values, ...all.flatMap((node) => (early.has(node) ? [] : node.args))]);
  const handed = [...early].filter((node) => used.has(node) && isComputed(node));
  const slots = new Map(handed.map((node) => [node, nextScratch()]));
  const rewrite = rewriter((node) => slots.get(node));
  const rest = pass.assignments.map(([target, value]): Assignment => [target, rewrite(value)]);
  return [
    { assignments: [...slots].map(([node, slot]): Assignment => [slot, node]) },
    ...inLayers({ ...pass, assignments: rest }, nextScratch),
  ];
}
