/** Whether a real matrix has real eigenvalues and a full set of eigenvectors. */
import { EigenvalueDecomposition, Matrix, SingularValueDecomposition } from 'ml-matrix';

export interface Eigenspace {
  readonly real: number;
  readonly imaginary: number;
  readonly multiplicity: number;
  /** Fewer than the multiplicity, if the matrix is defective; not counted for complex values. */
  readonly eigenvectors: number;
}

/** Sizes relative to the largest entry. Round-off splits a Jordan block of size n by ε^(1/n). */
const TOLERANCE = { equal: 1e-9, split: 1e-3, singular: 1e-7, dependent: 1e-5 };

interface Complex {
  readonly real: number;
  readonly imaginary: number;
}

function clusters(values: readonly Complex[], radius: number): Complex[][] {
  const isNear = (a: Complex, b: Complex): boolean =>
    Math.hypot(a.real - b.real, a.imaginary - b.imaginary) <= radius;
  return values.reduce<Complex[][]>((groups, value) => {
    const near = groups.filter((group) => group.some((other) => isNear(value, other)));
    return [...groups.filter((group) => !near.includes(group)), [value, ...near.flat()]];
  }, []);
}

/** Orthonormal columns that span the range of a square matrix, and its kernel. */
export function subspaces(matrix: Matrix, scale = 1): { range: number[][]; kernel: number[][] } {
  const { diagonal, leftSingularVectors, rightSingularVectors } = new SingularValueDecomposition(
    matrix,
  );
  const rank = diagonal.filter((value) => value > TOLERANCE.singular * scale).length;
  return {
    range: leftSingularVectors.transpose().to2DArray().slice(0, rank),
    kernel: rightSingularVectors.transpose().to2DArray().slice(rank),
  };
}

export function eigenspaces(matrix: Matrix): Eigenspace[] {
  const scale = matrix.clone().abs().max() || 1;
  // The QR iteration can stall on the exact zeros of a symbol; a reflection hides them.
  const axis = Matrix.columnVector(Array.from({ length: matrix.rows }, (_, n) => Math.sin(n + 1)));
  const mirror = Matrix.eye(matrix.rows).sub(axis.mmul(axis.transpose()).mul(2 / axis.dot(axis)));
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(
    mirror.mmul(matrix).mmul(mirror),
  );
  const values = realEigenvalues.map((real, at) => ({ real, imaginary: imaginaryEigenvalues[at] }));

  const spaceOf = (group: readonly Complex[]): Eigenspace & { basis: number[][] } => {
    const [real, imaginary] = (['real', 'imaginary'] as const).map((part) => {
      const mean = group.reduce((total, value) => total + value[part], 0) / group.length;
      return Math.abs(mean) < TOLERANCE.equal * scale ? 0 : mean;
    });
    const shifted = Matrix.eye(matrix.rows).mul(-real).add(matrix);
    const basis = imaginary === 0 ? subspaces(shifted, scale).kernel : [];
    const eigenvectors = imaginary === 0 ? basis.length : group.length;
    return { real, imaginary, multiplicity: group.length, eigenvectors, basis };
  };
  // Eigenvalues that nearly meet are one defective eigenvalue, unless their vectors stay apart.
  const spaces = clusters(values, TOLERANCE.split * scale).flatMap((group) => {
    const whole = spaceOf(group);
    if (whole.eigenvectors > 0) {
      const spread = clusters(group, TOLERANCE.equal * scale).length;
      if (spread === 1 || whole.eigenvectors === group.length) return [whole];
    }
    const parts = clusters(group, TOLERANCE.equal * scale).map(spaceOf);
    const vectors = parts.flatMap(({ basis }) => basis);
    const areApart =
      vectors.length === group.length &&
      new SingularValueDecomposition(new Matrix(vectors).transpose()).diagonal.every(
        (value) => value > TOLERANCE.dependent,
      );
    return areApart || whole.eigenvectors === 0 ? parts : [whole];
  });
  return spaces.map(({ real, imaginary, multiplicity, eigenvectors }) => ({
    real,
    imaginary,
    multiplicity,
    eigenvectors: Math.min(eigenvectors, multiplicity),
  }));
}
