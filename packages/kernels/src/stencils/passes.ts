/**
 * Splits expressions into one small pass for the stencils of each field, and the algebra that
 * remains. Each field's neighbours are then loaded once, into registers.
 */
import { add, field, memoised, rewriter, ZERO, type Expr, type ExprOf } from '@lapse/tensor';
import { line, NOWHERE, scratch, type Assignment, type Pass } from '../kernel.js';
import { axisOf, type Differences } from './differences.js';
import { countUses } from '../uses.js';

export interface Dissipation {
  /** The component to which the expression's dissipation applies. */
  readonly name: string;
  /** Along each axis. */
  readonly strengths: readonly Expr[];
}

export interface StencilPasses {
  readonly passes: Pass[];
  /** The expressions in terms of scratch values and of entries at the point itself. */
  readonly values: Expr[];
  /** A scratch slot that these passes do not use. */
  nextScratch(): Expr;
}

const isAdvection = (node: Expr): boolean => node.op === 'call' && node.name === 'advect';
const advectedIn = (node: Expr): string => (node.args[1] as ExprOf<'field'>).name;

/** The terms of `vⁱ ∂ᵢ u`, if the node is that for one component u. */
export function advectionTerms(node: Expr): readonly Expr[] | undefined {
  if (isAdvection(node)) return [node];
  if (node.op !== 'sum' || node.offset !== 0 || !node.args.every(isAdvection)) return undefined;
  const alike = node.args.every(
    (arg, at) => node.weights[at] === 1 && advectedIn(arg) === advectedIn(node.args[0]),
  );
  const axes = new Set(node.args.map((arg) => axisOf(arg.args[1])));
  return alike && axes.size === node.args.length ? node.args : undefined;
}

/** The advection of `name` that is added to `root` and used nowhere else. */
function ownAdvection(root: Expr, name: string, uses: Map<Expr, number>): Expr | undefined {
  if (uses.get(root) !== 1) return undefined;
  const terms = advectionTerms(root);
  if (terms) return advectedIn(terms[0]) === name ? root : undefined;
  if (root.op !== 'sum') return undefined;
  return root.args
    .filter((_, at) => root.weights[at] === 1)
    .map((arg) => ownAdvection(arg, name, uses))
    .find(Boolean);
}

/** The work on one field, in stages: along x, y and z, then across them. That keeps few values alive. */
class FieldPasses {
  private readonly stages: Assignment[][] = [[], [], [], []];
  private readonly lines: Assignment[] = [];

  add(stage: number, target: Expr, value: Expr): Expr {
    // Sums that are still growing come last, when the values that they share are used up.
    this.stages[stage][target === NOWHERE ? 'push' : 'unshift']([target, value]);
    return target;
  }

  /** Stores a value for the whole row, and gives its neighbours along x. */
  asLine(value: Expr): (offset: number) => Expr {
    if (!this.lines.some(([, known]) => known === value))
      this.lines.push([line(this.lines.length), value]);
    const slot = this.lines.findIndex(([, known]) => known === value);
    return (offset) => line(slot, offset);
  }

  get passes(): Pass[] {
    return [{ assignments: this.lines, widened: true }, { assignments: this.stages.flat() }];
  }
}

const ACROSS = 3;

export function stencilPasses(
  roots: readonly Expr[],
  differences: Differences,
  dissipation: readonly (Dissipation | undefined)[] = [],
): StencilPasses {
  let slots = 0;
  const nextScratch = (): Expr => scratch(slots++);
  const shared = new FieldPasses();
  const byField = new Map<string, FieldPasses>();
  const passesOf = (name: string): FieldPasses =>
    byField.get(name) ?? (byField.set(name, new FieldPasses()).get(name) as FieldPasses);
  const share = memoised((value) =>
    value.args.length > 0 ? shared.add(0, nextScratch(), value) : value,
  );

  const derivative = (leaf: ExprOf<'field'>): Expr => {
    const axes = [0, 1, 2].filter((axis) => leaf.derivative[axis] > 0);
    if (axes.length === 0) return differences.inline(leaf);
    const own = passesOf(leaf.name);
    if (axes.length === 1) return own.add(axes[0], nextScratch(), differences.inline(leaf));
    const [x, y, z, t] = leaf.derivative;
    if (x === 0 || x > 2 || differences.options.sides?.[0])
      return own.add(ACROSS, nextScratch(), differences.inline(leaf));
    // Differencing a stored derivative takes far fewer loads than the full mixed stencil.
    const inner = own.asLine(differences.inline(field(leaf.name, [0, y, z, t])));
    return own.add(ACROSS, nextScratch(), differences.along(0, x, inner));
  };

  const transport = (name: string, terms: readonly Expr[], strengths?: readonly Expr[]): Expr => {
    let total = ZERO;
    for (const axis of [0, 1, 2]) {
      const velocity = terms.find((term) => axisOf(term.args[1]) === axis)?.args[0] ?? ZERO;
      const [drift, damping] = differences
        .transportFactors(
          axis,
          differences.inline(velocity),
          differences.inline(strengths?.[axis] ?? ZERO),
        )
        .map(share);
      total = add(total, ...differences.transport(name, axis, drift, damping));
      passesOf(name).add(axis, NOWHERE, total);
    }
    return total === ZERO ? ZERO : passesOf(name).add(ACROSS, nextScratch(), total);
  };

  const uses = countUses(roots);
  // Dissipation rides along with a field's own advection, which needs the same difference.
  const carriers = roots.map(
    (root, at) => dissipation[at] && ownAdvection(root, dissipation[at].name, uses),
  );
  const lower = rewriter((node) => {
    if (node.op === 'field') return derivative(node);
    const terms = advectionTerms(node);
    return (
      terms &&
      transport(advectedIn(terms[0]), terms, dissipation[carriers.indexOf(node)]?.strengths)
    );
  });
  const values = roots.map((root, at) => {
    const own = dissipation[at];
    return own && !carriers[at]
      ? add(lower(root), transport(own.name, [], own.strengths))
      : lower(root);
  });
  const passes = [shared, ...byField.values()].flatMap((each) => each.passes);
  return { passes, values, nextScratch };
}
