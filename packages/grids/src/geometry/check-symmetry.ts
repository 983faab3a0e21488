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

function operationsOf(symmetry: Symmetry, mirrors: readonly number[]): Operation[] {
  const reflected = [...mirrors, ...(symmetry.reflects ? symmetry.rotations : [])];
  const reflections = reflected.map((axis) => ({
    name: `the mirror ${'xyz'[axis]} → −${'xyz'[axis]}`,
    matrix: [0, 1, 2].map((row) => triple((a) => (a !== row ? 0 : a === axis ? -1 : 1))),
    determinant: -1,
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
    mirrors,
    points,
    time,
  }: { symmetry: Symmetry; mirrors: readonly number[]; points: readonly Triple[]; time: number },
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
  for (const { name, matrix, determinant } of operationsOf(symmetry, mirrors)) {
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
