/** Differential geometry on tensors in a coordinate basis. */
import {
  add,
  AXIS_NAMES,
  call,
  constant,
  divide,
  linear,
  multiply,
  ONE,
  subtract,
  sum,
  ZERO,
} from './scalar/build.js';
import { advection, partial } from './scalar/derivative.js';
import type { Expr } from './scalar/node.js';
import {
  componentOf,
  rangeOf,
  shareComponents,
  tensor,
  type Slot,
  type Space,
  type Tensor,
} from './tensor.js';

const lower = (space: Space): Slot => ({ space, up: false });
const upper = (space: Space): Slot => ({ space, up: true });
const sumOver = (space: Space, term: (n: number) => Expr): Expr =>
  sum(space.labels.map((_, n) => term(n)));

/** The partial derivative along the direction that an index value stands for. */
export function partialAlong(expr: Expr, space: Space, value: number): Expr {
  const axis = AXIS_NAMES.findIndex((name) => name === space.labels[value]);
  if (axis < 0) throw new Error(`indices of ${space.name} are not coordinate directions`);
  return partial(expr, axis);
}

function minorOf(matrix: Tensor, rows: number[], columns: number[]): Expr {
  if (rows.length === 0) return ONE;
  return linear(
    columns.map((column, at) => [
      (-1) ** at,
      multiply(
        componentOf(matrix, rows[0], column),
        minorOf(matrix, rows.slice(1), columns.toSpliced(at, 1)),
      ),
    ]),
  );
}

const allValues = (slot: Slot): number[] => slot.space.labels.map((_, n) => n);

export const determinant = (matrix: Tensor): Expr =>
  minorOf(matrix, allValues(matrix.slots[0]), allValues(matrix.slots[1]));

export function inverse(matrix: Tensor): Tensor {
  const all = allValues(matrix.slots[0]);
  const scale = divide(1, determinant(matrix));
  const slots = matrix.slots.toReversed().map(({ space, up }) => ({ space, up: !up }));
  return shareComponents(
    tensor(slots, (i, j) =>
      multiply((-1) ** (i + j), minorOf(matrix, all.toSpliced(j, 1), all.toSpliced(i, 1)), scale),
    ),
  );
}

/** Γ_kij = ½(∂_i g_kj + ∂_j g_ki − ∂_k g_ij). */
export function christoffelFirstKind(metric: Tensor): Tensor {
  const { space } = metric.slots[0];
  const dg = (k: number, i: number, j: number): Expr =>
    partialAlong(componentOf(metric, i, j), space, k);
  return tensor([lower(space), lower(space), lower(space)], (k, i, j) =>
    linear([
      [0.5, dg(i, k, j)],
      [0.5, dg(j, k, i)],
      [-0.5, dg(k, i, j)],
    ]),
  );
}

/** Γ^k_ij of a metric. */
export function christoffel(metric: Tensor): Tensor {
  const { space } = metric.slots[0];
  const [raise, firstKind] = [inverse(metric), christoffelFirstKind(metric)];
  return tensor([upper(space), lower(space), lower(space)], (k, i, j) =>
    sumOver(space, (l) => multiply(componentOf(raise, k, l), componentOf(firstKind, l, i, j))),
  );
}

/** R^a_bcd = ∂_c Γ^a_bd − ∂_d Γ^a_bc + Γ^a_ce Γ^e_bd − Γ^a_de Γ^e_bc (Misner et al. 1973). */
export function riemann(metric: Tensor): Tensor {
  const { space } = metric.slots[0];
  const [raise, firstKind] = [inverse(metric), christoffelFirstKind(metric)];
  const connection = christoffel(metric);
  // With the first index lowered no derivative of the inverse metric appears.
  const half = (a: number, b: number, c: number, d: number): Expr =>
    subtract(
      partialAlong(componentOf(firstKind, a, b, d), space, c),
      sumOver(space, (e) =>
        multiply(componentOf(firstKind, e, a, c), componentOf(connection, e, b, d)),
      ),
    );
  const down = lower(space);
  const lowered = shareComponents(
    tensor([down, down, down, down], (a, b, c, d) => subtract(half(a, b, c, d), half(a, b, d, c))),
  );
  return tensor([upper(space), down, down, down], (a, b, c, d) =>
    sumOver(space, (e) => multiply(componentOf(raise, a, e), componentOf(lowered, e, b, c, d))),
  );
}

export function ricci(metric: Tensor): Tensor {
  const { space } = metric.slots[0];
  const curvature = riemann(metric);
  return shareComponents(
    tensor([lower(space), lower(space)], (b, d) =>
      sumOver(space, (a) => componentOf(curvature, a, b, a, d)),
    ),
  );
}

/**
 * What a derivative adds for the indices of a tensor: Σ A^i_n T^n for each upper one, and
 * −Σ A^n_i T_n for each lower one. Indices of other spaces are labels and add nothing.
 */
function indexTerms(
  subject: Tensor,
  index: number[],
  space: Space,
  matrix: (up: number, down: number) => Expr,
): Expr {
  return linear(
    subject.slots.flatMap((slot, at) =>
      slot.space.name !== space.name
        ? []
        : allValues(slot).map((n): [number, Expr] => [
            slot.up ? 1 : -1,
            multiply(
              slot.up ? matrix(index[at], n) : matrix(n, index[at]),
              componentOf(subject, ...index.with(at, n)),
            ),
          ]),
    ),
  );
}

/** ∂_k T; the new index comes first. */
export const gradient = (subject: Tensor, space: Space): Tensor =>
  tensor([lower(space), ...subject.slots], (k, ...index) =>
    partialAlong(componentOf(subject, ...index), space, k),
  );

/** ∇_k T for a connection Γ^i_jk; the new index comes first. */
export function covariantDerivative(subject: Tensor, connection: Tensor): Tensor {
  const { space } = connection.slots[0];
  return tensor([lower(space), ...subject.slots], (k, ...index) =>
    add(
      partialAlong(componentOf(subject, ...index), space, k),
      indexTerms(subject, index, space, (up, down) => componentOf(connection, up, down, k)),
    ),
  );
}

/** The Lie derivative along a vector of a tensor density of the given weight. */
export function lieDerivative(vector: Tensor, subject: Tensor, weight: Expr = ZERO): Tensor {
  const { space } = vector.slots[0];
  const dv = (up: number, down: number): Expr => partialAlong(vector.components[up], space, down);
  const divergence = sumOver(space, (k) => dv(k, k));
  return tensor(subject.slots, (...index) => {
    const value = componentOf(subject, ...index);
    const transport = vector.advects
      ? advection(vector.components, value)
      : sumOver(space, (k) => multiply(vector.components[k], partialAlong(value, space, k)));
    const stretching = indexTerms(subject, index, space, (up, down) => multiply(-1, dv(up, down)));
    return add(transport, stretching, multiply(weight, divergence, value));
  });
}

/** The permutation symbol [i j k …], with the given index positions. */
export const permutationSymbol = (slots: readonly Slot[]): Tensor =>
  tensor(slots, (...index) =>
    constant(
      index.reduce(
        (sign, value, at) => index.slice(at + 1).reduce((s, v) => s * Math.sign(v - value), sign),
        1,
      ),
    ),
  );

/** The volume form of a metric, with ε_xyz > 0 in space and ε_txyz > 0 in spacetime. */
export function leviCivita(metric: Tensor): Tensor {
  const slot = metric.slots[0];
  const slots = slot.space.labels.map(() => slot);
  // Time is stored last; moving it to the front is an odd permutation in four dimensions.
  const orientation = slot.space.labels.at(-1) === 't' ? (-1) ** (rangeOf(slot) - 1) : 1;
  const volume = multiply(orientation, call('sqrt', call('abs', determinant(metric))));
  const { components } = permutationSymbol(slots);
  return { slots, components: components.map((sign) => multiply(sign, volume)) };
}
