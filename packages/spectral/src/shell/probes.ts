/** Quantities between the points of a shell. */
import type { Domain } from '@lapse/core';
import { foldRotations, transformation } from '@lapse/grids/internal';
import type { Triple } from '@lapse/kernels';
import { addScaled, dot } from '@lapse/numerics';
import { coordinates, evaluator, leavesOf, nodesOf, symbol, type Expr } from '@lapse/tensor';
import { Algebra } from './algebra.js';
import type { Store } from './store.js';

/** A radius within this fraction of a face lies on it. */
export const ON_FACE = 1e-12;

const ROTATION = (): Expr[][] =>
  [0, 1, 2].map((i) => [0, 1, 2].map((j) => symbol(`rotation${i}${j}`)));

const dividesByField = (exprs: readonly Expr[]): boolean =>
  nodesOf(exprs).some(
    (node) =>
      node.op === 'call' &&
      ['reciprocal', 'pow', 'log'].includes(node.name) &&
      leavesOf(node.args, 'field').length > 0,
  );

/**
 * Fields and their derivatives are interpolated, and combined at the point. At a centre, and on the
 * outer face if a field divides, the result is the limit of its values at the nodes.
 */
function probe(store: Store, exprs: readonly Expr[]): ReturnType<Domain['interpolator']> {
  const { ray, directions, symmetry } = store.shell;
  const leaves = leavesOf(exprs, 'field');
  const algebra = directions && new Algebra(store, leaves.map(store.shell.toChart));
  const slots = algebra ? [] : leaves.map((leaf) => store.slotOf(leaf));
  const parities = leaves.map(
    ({ name, derivative }) =>
      store.parities[store.components.indexOf(name)] * (-1) ** derivative[0],
  );
  const { inputs, run } = evaluator(exprs);
  const known = [...leaves, ...coordinates, ...ROTATION().flat()];
  const sources = inputs.map((leaf) => known.indexOf(leaf));
  const needsLimit = dividesByField(exprs);

  return (points, time) => {
    const arrays = algebra?.run(time) ?? slots.map((slot) => store.array(slot));
    return points.map((point) => {
      const { folded, matrix } = foldRotations(symmetry, point);
      const radius = Math.hypot(...point);
      const unit = radius > 0 ? folded.map((each) => each / radius) : [1, 0, 0];
      const shares = directions?.interpolation(unit);
      const lines = arrays.map((values) => {
        if (!shares) return values;
        const line = new Float64Array(ray.length);
        shares.forEach((share, n) => addScaled(line, share, values.subarray(n * ray.length)));
        return line;
      });
      const combine = (values: number[], at: number): number[] => {
        const given = [...values, ...unit.map((each) => each * at), time, ...matrix.flat()];
        return run(sources.map((source) => given[source]));
      };
      if (radius > 0 && !(needsLimit && radius >= (1 - ON_FACE) * ray.outer)) {
        const [even, odd] = [1, -1].map((parity) => ray.interpolation(radius, parity));
        return combine(
          lines.map((line, n) => dot(parities[n] > 0 ? even : odd, line)),
          radius,
        );
      }
      // The quantity has no known parity, so a ball gives it on the far half of the diameter too.
      const [near, far = near] = (ray.isBall ? [1, -1] : [1]).map((sign) =>
        ray.radii.map((at, i) =>
          combine(
            lines.map((line, n) => (sign > 0 ? 1 : parities[n]) * line[i]),
            sign * at,
          ),
        ),
      );
      const partOf = (at: number, parity: number): number => {
        const along = near.map((row, i) => (row[at] + parity * far[i][at]) / 2);
        return ray.limit(along, 0, Math.sign(radius), parity);
      };
      return exprs.map((_, at) => partOf(at, 1) + partOf(at, -1));
    });
  };
}

export function interpolatorOn(
  store: Store,
  quantities: readonly Expr[],
): ReturnType<Domain['interpolator']> {
  const plain = probe(store, quantities.map(store.reduce));
  if (store.shell.directions) return plain;
  let turned: typeof plain | undefined;
  const isOnAxis = ([x, y, z]: Triple): boolean => x >= 0 && y === 0 && z === 0;
  return (points, time) => {
    if (points.every(isOnAxis)) return plain(points, time);
    turned ??= probe(
      store,
      quantities.map(transformation(store.fields, ROTATION(), 1)).map(store.reduce),
    );
    return turned(points, time);
  };
}
