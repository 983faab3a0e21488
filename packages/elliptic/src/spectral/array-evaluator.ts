/** Evaluates expressions at many points, one operation at a time. It needs no compiler or engine. */
import { implementations, nodesOf, type Expr } from '@lapse/tensor';

/** Points at a time, so that the values of all nodes stay in cache. */
const CHUNK = 128;

/** A leaf's value at each point, or its one value at all. */
export type LeafValues = (leaf: Expr) => Float64Array | number;

function compute(node: Expr, args: readonly Float64Array[], out: Float64Array): void {
  const [a, b, c, d] = args;
  const { length } = out;
  if (node.op === 'constant') {
    out.fill(node.value);
  } else if (node.op === 'product') {
    for (let i = 0; i < length; i++) out[i] = a[i] * b[i];
  } else if (node.op === 'sum') {
    out.fill(node.offset);
    for (let at = 0; at < args.length; at++) {
      const term = args[at];
      const weight = node.weights[at];
      for (let i = 0; i < length; i++) out[i] += weight * term[i];
    }
  } else if (node.op === 'call') {
    const apply = implementations[node.name];
    if (!b) for (let i = 0; i < length; i++) out[i] = apply(a[i]);
    else if (!c) for (let i = 0; i < length; i++) out[i] = apply(a[i], b[i]);
    else for (let i = 0; i < length; i++) out[i] = apply(a[i], b[i], c[i], d[i]);
  }
}

function evaluateArrays(
  roots: readonly Expr[],
  count: number,
  isGiven: (node: Expr) => boolean,
  valuesOf: LeafValues,
): Float64Array[] {
  const width = Math.min(CHUNK, count);
  const nodes = nodesOf(roots, isGiven);
  const memory = new Float64Array(nodes.length * width);
  const buffers = new Map(
    nodes.map((node, n) => [node, memory.subarray(n * width, (n + 1) * width)]),
  );
  const bufferOf = (node: Expr): Float64Array => buffers.get(node) as Float64Array;
  const given = nodes.filter(isGiven).map((node) => [bufferOf(node), valuesOf(node)] as const);
  const steps = nodes
    .filter((node) => !isGiven(node))
    .map((node) => ({ node, args: node.args.map(bufferOf), out: bufferOf(node) }));
  const results = roots.map(() => new Float64Array(count));
  for (let next = 0; next < count; next += width) {
    const start = Math.min(next, count - width);
    for (const [buffer, values] of given) {
      if (typeof values === 'number') buffer.fill(values);
      else buffer.set(values.subarray(start, start + width));
    }
    for (const { node, args, out } of steps) compute(node, args, out);
    roots.forEach((root, at) => results[at].set(bufferOf(root), start));
  }
  return results;
}

/** Whatever depends only on the `fixed` leaves is computed once, here. */
export function arrayEvaluator(
  roots: readonly Expr[],
  count: number,
  fixed: ReadonlyMap<Expr, Float64Array>,
): (valuesOf: LeafValues) => Float64Array[] {
  const isLeaf = (node: Expr): boolean => node.args.length === 0 && node.op !== 'constant';
  const varying = new Set<Expr>();
  for (const node of nodesOf(roots)) {
    if (isLeaf(node) ? !fixed.has(node) : node.args.some((arg) => varying.has(arg))) {
      varying.add(node);
    }
  }
  const used = new Set([...roots, ...[...varying].flatMap(({ args }) => args)]);
  const hoisted = [...used].filter((node) => !varying.has(node));
  const values = evaluateArrays(hoisted, count, isLeaf, (leaf) => fixed.get(leaf) as Float64Array);
  const known = new Map(hoisted.map((node, at) => [node, values[at]]));
  return (valuesOf) =>
    evaluateArrays(
      roots,
      count,
      (node) => known.has(node) || isLeaf(node),
      (node) => known.get(node) ?? valuesOf(node),
    );
}
