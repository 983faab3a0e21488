/** Scalar expressions: an immutable graph in which equal subexpressions are the same object. */

export type UnaryFunction =
  | 'reciprocal'
  | 'sqrt'
  | 'abs'
  | 'exp'
  | 'log'
  | 'sin'
  | 'cos'
  | 'tan'
  | 'asin'
  | 'acos'
  | 'atan'
  | 'sinh'
  | 'cosh'
  | 'tanh'
  | 'asinh'
  | 'atanh';

/** `less(a, b, then, otherwise)` is the only branch; `advect(v, du)` is `v du`, upwinded. */
export type FunctionName = UnaryFunction | 'pow' | 'atan2' | 'min' | 'max' | 'less' | 'advect';

/** How often a field is differentiated along x, y, z and t. */
export type DerivativeOrders = readonly [x: number, y: number, z: number, t: number];

type Shape =
  | { op: 'constant'; value: number }
  | { op: 'symbol'; name: string }
  | { op: 'field'; name: string; derivative: DerivativeOrders }
  | { op: 'element'; name: string; index: readonly number[] }
  | { op: 'sum'; weights: readonly number[]; offset: number }
  | { op: 'product' }
  | { op: 'call'; name: FunctionName };

interface Identity {
  readonly id: number;
  readonly args: readonly Expr[];
  /** Hash of the structure without its numbers. */
  readonly shapeHash: number;
  /** Hash of the structure with its numbers. */
  readonly fullHash: number;
}

export type Expr = Readonly<Shape> & Identity;
export type ExprOf<Op extends Expr['op']> = Extract<Expr, { op: Op }>;

// On the global object, so that a plugin with its own copy of this package shares the graph.
const tableKey = Symbol.for('lapse.tensor.nodes');
const table = ((globalThis as { [tableKey]?: Table })[tableKey] ??= {
  count: 0,
  byHash: new Map(),
});

interface Table {
  count: number;
  readonly byHash: Map<number, Entry>;
}

interface Entry {
  readonly node: Expr;
  readonly label: string;
  readonly numbers: string;
  /** Another node with the same hash. */
  readonly next?: Entry;
}

export function hashText(text: string, seed = 0x811c9dc5): number {
  let hash = seed;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash;
}

export function mixHash(hash: number, value: number): number {
  const mixed = Math.imul(hash ^ value, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
}

function labelAndNumbers(shape: Shape): [label: string, numbers: string] {
  switch (shape.op) {
    case 'constant':
      return ['#', String(shape.value)];
    case 'symbol':
      return [`$${shape.name}`, ''];
    case 'field':
      return [`f${shape.derivative.join()}:${shape.name}`, ''];
    case 'element':
      return [`e${shape.index.join()}:${shape.name}`, ''];
    case 'sum':
      return ['+', `${shape.offset},${shape.weights.join()}`];
    case 'product':
      return ['*', ''];
    case 'call':
      return [shape.name, ''];
  }
}

export function intern(shape: Shape, args: readonly Expr[] = []): Expr {
  const [label, numbers] = labelAndNumbers(shape);
  let shapeHash = hashText(label);
  let fullHash = hashText(numbers, shapeHash);
  for (const arg of args) {
    shapeHash = mixHash(shapeHash, arg.shapeHash);
    fullHash = mixHash(fullHash, arg.fullHash);
  }
  const first = table.byHash.get(fullHash);
  for (let known: Entry | undefined = first; known; known = known.next) {
    const { node } = known;
    const isAlike =
      known.label === label && known.numbers === numbers && node.args.length === args.length;
    if (isAlike && args.every((arg, at) => arg === node.args[at])) return node;
  }
  const node: Expr = { id: table.count++, args, shapeHash, fullHash, ...shape };
  table.byHash.set(fullHash, { node, label, numbers, next: first });
  return node;
}

/**
 * The order of commuting operands. It does not depend on what was built earlier, so results repeat
 * bit for bit; it looks at numbers last, so a changed parameter leaves the kernel's code the same.
 */
export function compareExprs(a: Expr, b: Expr): number {
  return a.shapeHash - b.shapeHash || a.fullHash - b.fullHash;
}

export function isExpr(value: unknown): value is Expr {
  return typeof value === 'object' && value !== null && 'shapeHash' in value;
}
