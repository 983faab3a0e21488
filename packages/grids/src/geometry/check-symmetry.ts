/** A grid would silently impose its symmetries on data that lack them, so the data are tested. */
import { InputError, located, type InitialValues } from '@lapse/core';
import type { Triple } from '@lapse/kernels';
import { evaluator, field, leavesOf, type Expr, type Field } from '@lapse/tensor';
import { triple } from '../blocks/box.js';
import { foldRotations, type Matrix, type Symmetry } from './symmetry.js';
import { transformation } from './transform.js';

/** Numerical data may break a symmetry by their truncation error. */
const TOLERANCE = { exact: 1e-8, solved: 1e-4 };

interface Operation {
  readonly name: string;
  readonly matrix: Matrix;
  readonly determinant: number;
}

/** For each discrete symmetry, the axes that it reverses. */
type Flips = readonly (readonly number[])[];

function operationsOf(symmetry: Symmetry, flips: Flips): Operation[] {
  const reversed = [
    ...flips,
    ...(symmetry.reflects ? symmetry.rotations : []).map((axis) => [axis]),
  ];
  const reflections = reversed.map((axes) => ({
    name:
      axes.length > 1
        ? 'a half turn about the z axis'
        : `the mirror ${'xyz'[axes[0]]} → −${'xyz'[axes[0]]}`,
    matrix: [0, 1, 2].map((row) => triple((a) => (a !== row ? 0 : axes.includes(a) ? -1 : 1))),
    determinant: (-1) ** axes.length,
  }));
  const name =
    symmetry.rotations.length > 1 ? 'rotations about the origin' : 'rotations about the z axis';
  return [
    { name, matrix: foldRotations(symmetry, [1, 2, 3]).matrix, determinant: 1 },
    ...reflections,
  ];
}

export function requireSymmetric(
  initial: InitialValues,
  fields: readonly Field[],
  {
    symmetry,
    flips,
    points,
    time,
  }: { symmetry: Symmetry; flips: Flips; points: readonly Triple[]; time: number },
): void {
  const namesOf = (some: readonly Field[]): string[] =>
    some.flatMap(({ components }) => components.map(({ name }) => name));
  const solved = namesOf(initial.solved);
  // Values that need derivatives of solved fields follow from the others.
  const isPointwise = (value: Expr): boolean =>
    leavesOf([value], 'field').every((leaf) => leaf === field(leaf.name));
  const testable = fields.filter((each) =>
    namesOf([each]).every((name) => isPointwise(initial.values.get(name) as Expr)),
  );
  const names = namesOf(testable);
  const data = evaluator(names.map((name) => initial.values.get(name) as Expr));
  const valuesAt = (point: Triple): number[] => {
    const sampled = initial.sample?.(...point) ?? [];
    return data.run(
      data.inputs.map(({ op, name }) =>
        op === 'field' ? sampled[solved.indexOf(name)] : [...point, time]['xyzt'.indexOf(name)],
      ),
    );
  };
  const tolerance = solved.length > 0 ? TOLERANCE.solved : TOLERANCE.exact;
  for (const { name, matrix, determinant } of operationsOf(symmetry, flips)) {
    const carried = evaluator(
      names.map((each) => field(each)).map(transformation(testable, matrix, determinant)),
    );
    for (const point of points) {
      const here = valuesAt(point);
      const expected = carried.run(carried.inputs.map((leaf) => here[names.indexOf(leaf.name)]));
      const there = valuesAt(
        triple((row) => matrix[row].reduce((total, entry, a) => total + entry * point[a], 0)),
      );
      const broken = there.findIndex(
        (value, at) => Math.abs(value - expected[at]) > tolerance * (1 + Math.abs(value)),
      );
      if (broken < 0) continue;
      const cause = `the grid assumes symmetry under ${name}, but the initial ${names[broken]} lacks it`;
      throw located(new InputError(cause, [['grid'], ['initial_data']]));
    }
  }
}
