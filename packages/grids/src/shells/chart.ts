/**
 * The coordinates (r, a, b) of a patch of the cubed sphere (Ronchi et al. 1996): a point lies along
 * e₀ + tan a e₁ + tan b e₂. The three axes are scalars, so that all patches share their kernels.
 */
import { advectionTerms } from '@lapse/kernels';
import {
  advect,
  call,
  coordinates,
  derivation,
  divide,
  field,
  multiply,
  ONE,
  partial,
  rewriter,
  subtract,
  sum,
  symbol,
  ZERO,
  type Expr,
  type ExprOf,
} from '@lapse/tensor';
import { AXES } from '../blocks/box.js';
import type { Chart } from '../geometry/chart.js';

/** The Cartesian component `i` of the patch's axis `n`. */
export const frameScalar = (n: number, i: number): string => `frame${n}${i}`;

/** With this many terms, the continued fraction is exact to round-off for angles up to 1.4. */
const LAMBERT_TERMS = 11;

/** Lambert's continued fraction vectorises, unlike `tan`. */
function tangent(angle: Expr): Expr {
  const square = multiply(angle, angle);
  let [numerator, denominator] = [ONE, ZERO];
  for (let n = LAMBERT_TERMS - 1; n >= 0; n--) {
    const next = subtract(multiply(2 * n + 1, numerator), multiply(square, denominator));
    [numerator, denominator] = [next, numerator];
  }
  return divide(multiply(angle, denominator), numerator);
}

const lengthOf = (vector: readonly Expr[]): Expr =>
  call('sqrt', sum(vector.map((part) => multiply(part, part))));

const gradientIn = (node: Expr): ExprOf<'field'> => node.args[1] as ExprOf<'field'>;

export function patchChart(): Chart {
  const frame = AXES.map((n) => AXES.map((i) => symbol(frameScalar(n, i))));
  const cartesian = AXES.map((i) => coordinates[i]);
  const [u, v, w] = frame.map((axis) => sum(AXES.map((i) => multiply(axis[i], cartesian[i]))));
  const own = [lengthOf(cartesian), call('atan', divide(v, u)), call('atan', divide(w, u))];
  const jacobian = own.map((coordinate) => AXES.map((i) => partial(coordinate, i)));

  // These act on expressions in Cartesian coordinates, and in derivatives along the patch.
  const cartesianDerivatives = AXES.map((i) =>
    derivation((leaf) =>
      leaf.op === 'field'
        ? sum(AXES.map((n) => multiply(jacobian[n][i], partial(leaf, n))))
        : partial(leaf, i),
    ),
  );

  const [r, a, b] = coordinates;
  const direction = [ONE, tangent(a), tangent(b)];
  const depth = divide(r, lengthOf(direction));
  const local = direction.map((part) => multiply(depth, part));
  const positions = new Map([
    ...AXES.map((i) => [cartesian[i], sum(AXES.map((n) => multiply(frame[n][i], local[n])))]),
    ...[u, v, w].map((part, n) => [part, local[n]]),
    [own[0], r],
  ] as [Expr, Expr][]);
  const place = rewriter((node) => positions.get(node));

  const rewrite = rewriter((node, inner) => {
    const terms = advectionTerms(node);
    if (terms) {
      const along = (n: number, { args: [velocity, gradient] }: Expr): Expr => {
        const axis = (gradient as ExprOf<'field'>).derivative.indexOf(1);
        return multiply(inner(velocity), place(jacobian[n][axis]));
      };
      const carried = field(gradientIn(terms[0]).name);
      return sum(AXES.map((n) => advect(sum(terms.map((t) => along(n, t))), partial(carried, n))));
    }
    if (node.op !== 'field') return positions.get(node);
    const axes = AXES.flatMap((i) => Array<number>(node.derivative[i]).fill(i));
    return place(axes.reduce((result, i) => cartesianDerivatives[i](result), field(node.name)));
  });
  return { rewrite, compression: (axis) => (axis === 0 ? ONE : divide(1, r)) };
}
