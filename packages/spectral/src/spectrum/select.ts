/** Tells modes from the artefacts of a grid, which move when the resolution changes. */
import {
  complexOver,
  eigenvalues,
  Matrix,
  preciseEigenvalues,
  doubles,
  type Arithmetic,
  type Complex,
  type ComplexMatrix,
} from '@lapse/numerics';

/** A solution that goes as exp(−iωt). */
export interface Mode<T> {
  readonly omega: Complex<T>;
  /** How far it moved between two resolutions. */
  readonly error: number;
}

/** An eigenvalue that moves by less than this share of itself is real, if perhaps unconverged. */
const PERSISTENT = 1e-3;

export function toComplexMatrix(rows: readonly (readonly Complex[])[]): ComplexMatrix {
  const [re, im] = [0, 1].map((part) =>
    Matrix.from(rows.length, rows.length, (i, j) => rows[i][j][part]),
  );
  return { re, im };
}

/** ω = iλ for every eigenvalue λ. */
export function frequenciesOf<T>(real: Arithmetic<T>, rows: Complex<T>[][]): Complex<T>[] {
  const values =
    real === doubles
      ? (eigenvalues(toComplexMatrix(rows as Complex[][])) as Complex<T>[])
      : preciseEigenvalues(real, rows);
  return values.map(([re, im]) => [real.subtract(real.of(0), im), re]);
}

/**
 * The modes with Re ω ≥ 0, least damped first. A branch cut along the imaginary axis has eigenvalues
 * so dense that some meet by chance, so there only those within the tolerance count. Its end,
 * ω = 0, is no mode.
 */
export function persistentModes<T>(
  real: Arithmetic<T>,
  coarse: readonly Complex<T>[],
  fine: readonly Complex<T>[],
  tolerance: number,
): Mode<T>[] {
  const { subtract, size } = complexOver(real);
  const modes = fine.flatMap((omega) => {
    const error = Math.min(...coarse.map((other) => size(subtract(omega, other))));
    const [re, loose] = [real.toNumber(omega[0]), PERSISTENT * size(omega)];
    const isOnAxis = Math.abs(re) <= tolerance && error <= tolerance;
    const persists =
      error <= loose && size(omega) > tolerance && (re > error + tolerance || isOnAxis);
    return persists ? [{ omega, error }] : [];
  });
  return modes.sort((a, b) => real.toNumber(b.omega[1]) - real.toNumber(a.omega[1]));
}
