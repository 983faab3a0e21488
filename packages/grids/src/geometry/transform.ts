import {
  componentOf,
  coordinates,
  indexValues,
  multiply,
  partial,
  rewriter,
  sum,
  ZERO,
  type Expr,
  type Field,
  type Rewrite,
} from '@lapse/tensor';

const LABELS = ['x', 'y', 'z'];

/**
 * For an orthogonal matrix R that is a symmetry of the fields, turns an expression at the point
 * R p into one in the fields and coordinates at p.
 */
export function transformation(
  fields: readonly Field[],
  matrix: readonly (readonly (Expr | number)[])[],
  determinant: Expr | number,
): Rewrite {
  const mixed = (axis: number, along: (source: number) => Expr): Expr =>
    sum(
      LABELS.map((_, source) =>
        matrix[axis][source] === 0 ? ZERO : multiply(matrix[axis][source], along(source)),
      ),
    );

  const componentAt = (owner: Field, index: readonly number[]): Expr => {
    const terms = indexValues(owner.slots).map((source) => {
      const factors = owner.slots.map(({ space: { labels } }, at) => {
        const [row, column] = [index[at], source[at]].map((value) => LABELS.indexOf(labels[value]));
        return row < 0 || column < 0 ? Number(index[at] === source[at]) : matrix[row][column];
      });
      return multiply(...factors, componentOf(owner.tensor, ...source));
    });
    return multiply(owner.axial ? determinant : 1, sum(terms));
  };

  return rewriter((node) => {
    const axis = coordinates.indexOf(node);
    if (axis >= 0 && axis < 3) return mixed(axis, (source) => coordinates[source]);
    if (node.op !== 'field') return undefined;
    for (const owner of fields) {
      const found = owner.components.find(({ name }) => name === node.name);
      if (!found) continue;
      const directions = LABELS.flatMap((_, each) =>
        Array<number>(node.derivative[each]).fill(each),
      );
      const differentiate = (inner: Expr, each: number): Expr =>
        mixed(each, (source) => partial(inner, source));
      return directions.reduce(differentiate, componentAt(owner, found.index));
    }
    return undefined;
  });
}

/** The transformation for the mirrors with sign −1. */
export const reflection = (fields: readonly Field[], signs: readonly number[]): Rewrite =>
  transformation(
    fields,
    signs.map((sign, axis) => [0, 0, 0].with(axis, sign)),
    signs[0] * signs[1] * signs[2],
  );
