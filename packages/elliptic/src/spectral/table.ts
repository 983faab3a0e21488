/**
 * Fast values of a spectral series anywhere. The series is tabulated on a grid several times finer,
 * evenly spaced in the Chebyshev angle, and interpolated there; Fourier modes are summed exactly.
 */
import { Matrix } from '@lapse/numerics';
import { applyAll, shapeOf, type Basis } from './basis.js';

/** Points of each interpolation. */
const WIDTH = 8;
/** By the number of axes. */
const OVERSAMPLING = [0, 16, 6, 4];

/** 1 / Π (n − m) over the other points m. */
const LAGRANGE = Array.from({ length: WIDTH }, (_, n) => {
  let product = 1;
  for (let m = 0; m < WIDTH; m++) if (m !== n) product *= n - m;
  return 1 / product;
});

interface TableAxis {
  /** From values at the nodes to the table. */
  readonly matrix: Matrix;
  readonly weights: Float64Array;
  /** Sets the weights for a place, and returns the first entry that they apply to. */
  seek(place: number): number;
}

function fourierAxis({ transform }: Basis): TableAxis {
  const weights = new Float64Array(transform.rows).fill(1);
  const seek = (angle: number): number => {
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    for (let mode = 1, re = cos, im = sin; mode < weights.length; mode += 2) {
      weights[mode] = re;
      if (mode + 1 < weights.length) weights[mode + 1] = im;
      const next = re * cos - im * sin;
      im = im * cos + re * sin;
      re = next;
    }
    return 0;
  };
  return { matrix: transform, weights, seek };
}

function chebyshevAxis(basis: Basis, oversampling: number): TableAxis {
  const intervals = oversampling * basis.nodes.length;
  const places = Array.from({ length: intervals + WIDTH }, (_, n) =>
    Math.cos((Math.PI * (n + 1 - WIDTH / 2)) / intervals),
  );
  const weights = new Float64Array(WIDTH);
  const seek = (place: number): number => {
    const position = (Math.acos(Math.max(-1, Math.min(1, place))) * intervals) / Math.PI;
    const first = Math.floor(position);
    const x = position - first + WIDTH / 2 - 1;
    for (let n = 0, below = 1; n < WIDTH; below *= x - n++) weights[n] = below * LAGRANGE[n];
    for (let n = WIDTH - 1, above = 1; n >= 0; above *= x - n--) weights[n] *= above;
    return first;
  };
  return { matrix: basis.derivative(0, places), weights, seek };
}

/** Beyond the ends of an axis, the value is that at the end. */
export function tabulate(
  bases: readonly Basis[],
  components: readonly Float64Array[],
): (place: readonly number[]) => number[] {
  const shape = shapeOf(bases);
  const oversampling = OVERSAMPLING[shape.filter((n) => n > 1).length];
  const axes = bases.map((basis, axis): TableAxis => {
    if (shape[axis] === 1)
      return { matrix: Matrix.identity(1), weights: Float64Array.of(1), seek: () => 0 };
    return basis.periodic ? fourierAxis(basis) : chebyshevAxis(basis, oversampling);
  });
  const matrices = axes.map(({ matrix }) => matrix);
  const tables = components.map((values) => applyAll(matrices, shape, values));
  const [n0, n1] = matrices.map(({ rows }) => rows);
  const [first, second, third] = axes.map(({ weights }) => weights);

  return (place) => {
    const start =
      axes[0].seek(place[0]) + n0 * (axes[1].seek(place[1]) + n1 * axes[2].seek(place[2]));
    return tables.map((table) => {
      let total = 0;
      for (let k = 0; k < third.length; k++) {
        for (let j = 0; j < second.length; j++) {
          const row = start + n0 * (j + n1 * k);
          let sum = 0;
          for (let i = 0; i < WIDTH; i++) sum += first[i] * table[row + i];
          total += third[k] * second[j] * sum;
        }
      }
      return total;
    });
  };
}
