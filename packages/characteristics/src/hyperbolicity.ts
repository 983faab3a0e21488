/** The characteristic speeds of a system, and whether its Cauchy problem is well posed. */
import { InputError, type InitialData, type System } from '@lapse/core';
import {
  derivation,
  evaluator,
  field,
  joinEquations,
  leavesOf,
  symbol,
  ZERO,
  type Expr,
} from '@lapse/tensor';
import { frozenState } from './frozen-state.js';
import { PrincipalPart } from './principal-part.js';
import { withoutRecovered } from './recovered.js';

export interface Speed {
  /** The coordinate speed along the direction; a complex one is `[re, im]`. */
  readonly speed: number | readonly [number, number];
  readonly multiplicity: number;
  readonly eigenvectors: number;
}

export interface Characteristics {
  /** Strong: real speeds and a full set of eigenvectors. Weak: real speeds only. */
  readonly hyperbolicity: 'strong' | 'weak' | 'none';
  /** The first of the directions in which the system does worst. */
  readonly direction: readonly number[];
  readonly speeds: readonly Speed[];
}

export interface Background {
  /** By default, flat space. */
  readonly data?: InitialData;
  /** The place, as x, y and z, at which the coefficients are frozen. */
  readonly at?: readonly number[];
  readonly time?: number;
  /** By default, the axes and two oblique directions. */
  readonly directions?: readonly (readonly number[])[];
}

const DIRECTIONS = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
  [2, -3, 6],
  [-4, 8, 1],
];
const GRADES = ['none', 'weak', 'strong'] as const;

/** A system that is already reduced to a line or a plane has no waves across it. */
function directionsOf({ rates }: System): number[][] {
  const leaves = leavesOf([...rates.values()], 'field');
  const varies = (axis: number): boolean => leaves.some(({ derivative }) => derivative[axis] > 0);
  const within = DIRECTIONS.map((each) => each.map((part, axis) => (varies(axis) ? part : 0)));
  const directions = within.filter((each) => each.some((part) => part !== 0));
  return directions.length > 0 ? directions : DIRECTIONS;
}

function gradeOf(speeds: readonly Speed[]): Characteristics['hyperbolicity'] {
  if (speeds.some(({ speed }) => typeof speed !== 'number')) return 'none';
  return speeds.every((each) => each.eigenvectors === each.multiplicity) ? 'strong' : 'weak';
}

export async function characteristics(
  system: System,
  background: Background = {},
): Promise<Characteristics> {
  const { data = { equations: joinEquations() }, at = [1, 0, 0], time = 0 } = background;
  const stateAt = await frozenState(system, data, [...at, time]);
  const place = background.data ? `at (${at.join(', ')})` : 'in empty space';
  const evolved = withoutRecovered(system, stateAt, place);
  const names = [...evolved.rates.keys()];
  const covector = [0, 1, 2].map((axis) => symbol(`covector${axis}`));
  const amplitudes = new Map(names.map((name) => [name, symbol(`amplitude ${name}`)]));
  const variables = [...covector, ...amplitudes.values()];

  /** The matrix of expressions that are linear in the amplitudes, as a list of columns. */
  const matrixOf = (rows: readonly Expr[]): ((direction: readonly number[]) => number[][]) => {
    const { inputs, run } = evaluator(rows);
    const places = inputs.map((leaf) => variables.indexOf(leaf));
    const frozen = stateAt(inputs.map((leaf, n) => (places[n] < 0 ? leaf : ZERO)));
    return (direction) => {
      const columns = names.map((_, column) =>
        run(
          places.map((n, leaf) => (n < 0 ? frozen[leaf] : (direction[n] ?? +(n === column + 3)))),
        ),
      );
      if (columns.flat().every(Number.isFinite)) return columns;
      throw new InputError(
        `the equations are singular at (${at.join(', ')}); choose another place`,
      );
    };
  };
  const symbolAlong = matrixOf([
    ...new PrincipalPart(evolved).apply(covector, amplitudes).values(),
  ]);
  // Only perturbations that keep the algebraic constraints count. Those of other fields that enter
  // a projection are of lower order.
  const projected = system.fields.flatMap(({ components }) => {
    const own = new Map(components.map(({ name }) => [field(name), amplitudes.get(name)]));
    const vary = derivation((leaf) => own.get(leaf) ?? ZERO);
    return components
      .filter(({ name }) => amplitudes.has(name))
      .map(({ name }) => vary(system.projections.get(name) ?? field(name)));
  });

  const { eigenspaces, subspaces } = await import('./eigenstructure.js');
  const { Matrix } = await import('ml-matrix');
  const projector = new Matrix(matrixOf(projected)([0, 0, 0])).transpose();
  const basis = new Matrix(subspaces(projector).range);
  const results = (background.directions ?? directionsOf(system)).map((given): Characteristics => {
    const direction = given.map((part) => part / Math.hypot(...given));
    const transport = new Matrix(symbolAlong(direction)).transpose().mul(-1);
    const speeds = eigenspaces(basis.mmul(projector).mmul(transport).mmul(basis.transpose()))
      .sort((a, b) => a.real - b.real || a.imaginary - b.imaginary)
      .map(({ real, imaginary, ...counts }): Speed => ({
        speed: imaginary === 0 ? real : [real, imaginary],
        ...counts,
      }));
    return { hyperbolicity: gradeOf(speeds), direction, speeds };
  });
  const rank = ({ hyperbolicity }: Characteristics): number => GRADES.indexOf(hyperbolicity);
  return results.reduce((worst, result) => (rank(result) < rank(worst) ? result : worst));
}
