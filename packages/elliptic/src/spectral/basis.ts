/** The functions along one axis of a spectral grid, held by their values at the nodes. */
import { Chebyshev, Matrix } from '@lapse/numerics';

/** Chebyshev polynomials on [−1, 1], or a Fourier series on [0, 2π). */
export interface Axis {
  readonly points: number;
  readonly periodic?: boolean;
}

export interface Basis {
  readonly periodic: boolean;
  readonly nodes: Float64Array;
  /** For integrals along the axis. */
  readonly weights: Float64Array;
  /** From values to coefficients, by ascending degree. */
  readonly transform: Matrix;
  /** From values to a derivative at some places. */
  derivative(order: number, places: ArrayLike<number>): Matrix;
}

export const basisOf = ({ points, periodic }: Axis): Basis =>
  periodic ? fourier(points) : chebyshev(points);

/** Gauss points avoid both ends, where coordinates are often singular. */
function chebyshev(points: number): Basis {
  const grid = new Chebyshev(points, -1, 1, 'gauss');
  const first = grid.derivative();
  return {
    periodic: false,
    nodes: grid.nodes,
    weights: points === 1 ? Float64Array.of(1) : grid.weights(),
    transform: grid.transform(),
    derivative(order, places) {
      let matrix = Matrix.of(Array.from(places, (place) => grid.cardinals(place)));
      for (let n = 0; n < order; n++) matrix = matrix.times(first);
      return matrix;
    },
  };
}

/** Mode k of a Fourier series is 1, cos φ, sin φ, cos 2φ, … */
export const wavenumber = (mode: number): number => Math.ceil(mode / 2);

export const fourierMode = (mode: number, angle: number, order = 0): number =>
  wavenumber(mode) ** order *
  Math.cos(wavenumber(mode) * angle + (Math.PI / 2) * (order - Number(mode > 0 && mode % 2 === 0)));

function fourier(points: number): Basis {
  const nodes = Float64Array.from({ length: points }, (_, j) => (2 * Math.PI * j) / points);
  const transform = Matrix.from(points, points, (mode, j) => {
    const unpaired = mode === 0 || 2 * wavenumber(mode) === points;
    return ((unpaired ? 1 : 2) / points) * fourierMode(mode, nodes[j]);
  });
  return {
    periodic: true,
    nodes,
    weights: nodes.map(() => (2 * Math.PI) / points),
    transform,
    derivative: (order, places) =>
      Matrix.from(places.length, points, (i, mode) => fourierMode(mode, places[i], order)).times(
        transform,
      ),
  };
}

/** Applies a matrix along one axis of an array of the given shape, in which axis 0 runs fastest. */
export function applyAlong(
  matrix: Matrix,
  axis: number,
  shape: readonly number[],
  values: Float64Array,
): Float64Array {
  const { rows, columns, data } = matrix;
  const inner = shape.slice(0, axis).reduce((total, n) => total * n, 1);
  const outer = values.length / (inner * columns);
  const result = new Float64Array(inner * rows * outer);
  for (let o = 0; o < outer; o++) {
    for (let i = 0; i < rows; i++) {
      const to = (o * rows + i) * inner;
      for (let n = 0; n < inner; n++) {
        let sum = 0;
        let from = o * columns * inner + n;
        for (let j = i * columns; j < (i + 1) * columns; j++, from += inner) {
          sum += data[j] * values[from];
        }
        result[to + n] = sum;
      }
    }
  }
  return result;
}

/** Applies a matrix along each axis that has one. */
export function applyAll(
  matrices: readonly (Matrix | undefined)[],
  shape: readonly number[],
  values: Float64Array,
): Float64Array {
  const current = [...shape];
  return matrices.reduce((result, matrix, axis) => {
    if (!matrix) return result;
    const next = applyAlong(matrix, axis, current, result);
    current[axis] = matrix.rows;
    return next;
  }, values);
}

export const shapeOf = (bases: readonly Basis[]): number[] =>
  bases.map(({ nodes }) => nodes.length);
