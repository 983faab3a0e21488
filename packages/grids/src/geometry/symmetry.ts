/**
 * Continuous symmetries. The grid covers the half-plane y = 0 or the positive x axis, and Killing's
 * equation turns derivatives that lead off it into algebra on Cartesian components.
 */
import type { Triple } from '@lapse/kernels';
import {
  componentOf,
  coordinates,
  divide,
  field,
  linear,
  multiply,
  partial,
  partialOfOrders,
  rewriter,
  substituteFields,
  ZERO,
  type DerivativeOrders,
  type Expr,
  type Field,
  type FieldComponent,
  type Rewrite,
} from '@lapse/tensor';

export type Matrix = readonly Triple[];

export interface Symmetry {
  /** The axes along which nothing varies at all. */
  readonly translations: readonly number[];
  /** Each axis b for which rotations in the plane of x and b change nothing. */
  readonly rotations: readonly number[];
  /** Whether the solution is also its own mirror image along the axes in `rotations`. */
  readonly reflects: boolean;
}

export interface StoredComponent {
  readonly name: string;
  readonly field: Field;
  /** The sign of its ghost values across the planes x = 0, y = 0 and z = 0. */
  readonly parity: readonly number[];
}

const LABELS = ['x', 'y', 'z'];

/** The component with one index changed from the axis `from` to the axis `to`, for each such index. */
function turned(owner: Field, index: readonly number[], from: number, to: number): Expr[] {
  return owner.slots.flatMap(({ space: { labels } }, at) =>
    labels[index[at]] === LABELS[from] && labels.includes(LABELS[to])
      ? [componentOf(owner.tensor, ...index.with(at, labels.indexOf(LABELS[to])))]
      : [],
  );
}

/** ∂_b T from L_ξ T = 0, for ξ = x ∂_b − b ∂_x. It holds everywhere, so it can be differentiated. */
function killingDerivative(owner: Field, { name, index }: FieldComponent, b: number): Expr {
  const numerator = linear([
    [1, multiply(coordinates[b], partial(field(name), 0))],
    ...turned(owner, index, b, 0).map((term) => [1, term] as const),
    ...turned(owner, index, 0, b).map((term) => [-1, term] as const),
  ]);
  return divide(numerator, coordinates[0]);
}

/** What a component equals on the grid, if it need not be stored. */
function redundancy(
  owner: Field,
  { name, index, parity }: FieldComponent,
  symmetry: Symmetry,
): Expr | undefined {
  if (symmetry.reflects && symmetry.rotations.some((axis) => parity[axis] < 0)) return ZERO;
  if (symmetry.rotations.length < 2) return undefined;
  const swapped = index.map((value, at) => {
    const { labels } = owner.slots[at].space;
    const other = labels.indexOf({ y: 'z', z: 'y' }[labels[value]] ?? '');
    return other < 0 ? value : other;
  });
  const twin = multiply(owner.axial ? -1 : 1, componentOf(owner.tensor, ...swapped));
  const twinLeaf = twin.op === 'sum' ? twin.args[0] : twin;
  return twinLeaf.op === 'field' && twinLeaf.name < name ? twin : undefined;
}

export interface ReducedFields {
  readonly components: readonly StoredComponent[];
  /** Leaves only stored components, differentiated along the grid. */
  readonly reduce: Rewrite;
}

export function reduceFields(fields: readonly Field[], symmetry: Symmetry): ReducedFields {
  const { translations, rotations } = symmetry;
  const all = fields.flatMap((owner) => owner.components.map((part) => ({ owner, part })));
  const byName = new Map(all.map((each) => [each.part.name, each]));
  const implied = new Map(
    all.map(({ owner, part }) => [part.name, redundancy(owner, part, symmetry)]),
  );
  const dropRedundant = substituteFields((name) => implied.get(name));
  const reduce = rewriter((node, rewrite) => {
    if (rotations.some((axis) => node === coordinates[axis])) return ZERO;
    const known = node.op === 'field' && byName.get(node.name);
    if (!known) return undefined;
    if (translations.some((axis) => node.derivative[axis] > 0)) return ZERO;
    const off = rotations.find((axis) => node.derivative[axis] > 0);
    if (off === undefined) return dropRedundant(node);
    const remaining = node.derivative.with(
      off,
      node.derivative[off] - 1,
    ) as unknown as DerivativeOrders;
    return rewrite(partialOfOrders(killingDerivative(known.owner, known.part, off), remaining));
  });
  // With a rotation, the far side of x = 0 is reached by a half turn, not by a reflection.
  const components = all
    .filter(({ part }) => !implied.get(part.name))
    .map(({ owner, part: { name, parity } }) => ({
      name,
      field: owner,
      parity: rotations.length > 0 ? parity.with(0, parity[0] * parity[rotations[0]]) : parity,
    }));
  return { components, reduce };
}

/** A point of the grid's line or half-plane, and the rotation that carries it to `point`. */
export function foldRotations(
  { rotations }: Symmetry,
  point: Triple,
): { folded: Triple; matrix: Matrix } {
  const [x, y, z] = point;
  const rho = Math.hypot(x, y);
  const [c, s] = rotations.length > 0 && rho > 0 ? [x / rho, y / rho] : [1, 0];
  const r = Math.hypot(rho, z);
  const [ct, st] = rotations.length > 1 && r > 0 ? [rho / r, z / r] : [1, 0];
  const folded: Triple[] = [point, [rho, 0, z], [r, 0, 0]];
  return {
    folded: folded[rotations.length],
    matrix: [
      [c * ct, -s, -c * st],
      [s * ct, c, -s * st],
      [st, 0, ct],
    ],
  };
}
