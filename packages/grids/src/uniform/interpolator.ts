/** Quantities at any point of space, carried there from the grid by its symmetries. */
import { RunError } from '@lapse/core';
import { span, stencilWeights, type Triple } from '@lapse/kernels';
import { evaluator, leavesOf, symbol, type Expr, type ExprOf } from '@lapse/tensor';
import { AXES, triple } from '../blocks/box.js';
import { leafInterpolator, type LeafInterpolator } from '../blocks/lagrange.js';
import { transformation } from '../geometry/transform.js';
import type { Located, Mesh } from './mesh.js';

/** Interpolates at a position given in units of the mesh's spacing, from wherever the state is. */
export type StateReader = (interpolate: LeafInterpolator, index: Triple) => number[];

/** `scale` is how many times finer than the mesh the state is at the point. */
export function pointInterpolator(
  mesh: Mesh,
  quantities: readonly Expr[],
): (read: StateReader, point: Triple, time: number, scale?: number) => number[] {
  const { scheme } = mesh;
  const { rotations } = mesh.options.symmetry;
  const turns = (row: number, column: number): boolean =>
    Math.max(row, column) <= rotations.length && rotations.length > 0;
  const matrix = AXES.map((row) =>
    AXES.map((column) => {
      const varies = turns(row, column) || (row === column && mesh.flips.flat().includes(row));
      return varies ? symbol(`R${row}${column}`) : Number(row === column);
    }),
  );
  const carry = transformation(scheme.fields, matrix, symbol('determinant'));
  const outer = evaluator(quantities);
  const wanted = leavesOf(quantities, 'field');
  const inner = evaluator(wanted.map((leaf) => scheme.reduce(carry(leaf))));
  const stored = inner.inputs.filter((leaf): leaf is ExprOf<'field'> => leaf.op === 'field');
  const interpolate = leafInterpolator(scheme, stored);

  const leavesAt = (
    read: StateReader,
    { index, matrix: numbers, determinant }: Located,
  ): number[] => {
    const { options } = mesh;
    const values = read(interpolate, index);
    let next = 0;
    const inputs = inner.inputs.map(({ op, name }) => {
      if (op === 'field') return values[next++];
      if (name === 'determinant') return determinant;
      if (name === 'stretch') return options.stretch.find(Boolean) as number;
      const axis = 'xyz'.indexOf(name);
      if (axis >= 0) return (index[axis] + options.offset[axis]) * options.spacing[axis];
      return numbers[Number(name[1])][Number(name[2])];
    });
    return inner.run(inputs);
  };

  const locate = (point: Triple): Located => {
    const found = mesh.locate(point);
    if (!found) throw new RunError(`the point (${point.join(', ')}) lies outside the grid`);
    return found;
  };

  /** Derivatives off the grid divide by the distance from the axis, so they are found around it. */
  const acrossAxis = (
    read: StateReader,
    { index, matrix: numbers }: Located,
    scale: number,
  ): number[] => {
    const nodes = span(-scheme.ghosts[0], scheme.ghosts[0] - 1);
    const weights = stencilWeights(nodes, 0, (index[0] + 0.5) * scale - 0.5);
    const rows = nodes.map((node) => {
      const onGrid = mesh.positionOf([(node + 0.5) / scale - 0.5, index[1], index[2]]);
      const point = triple((row) =>
        numbers[row].reduce((total, entry, a) => total + entry * onGrid[a], 0),
      );
      return leavesAt(read, locate(point));
    });
    return wanted.map((_, at) => rows.reduce((total, row, n) => total + weights[n] * row[at], 0));
  };
  const dividesByAxis = rotations.length > 0 && inner.inputs.some(({ name }) => name === 'x');

  return (read, point, time, scale = 1) => {
    const place = locate(point);
    const nearAxis = dividesByAxis && mesh.hasMirror(0) && (place.index[0] + 0.5) * scale < 0.5;
    const values = nearAxis ? acrossAxis(read, place, scale) : leavesAt(read, place);
    let next = 0;
    const known = [...point, time];
    return outer.run(
      outer.inputs.map(({ op, name }) =>
        op === 'field' ? values[next++] : known['xyzt'.indexOf(name)],
      ),
    );
  };
}
