/** The keys that lead to a setting, as in a run file: `['grid', 'points']`. */
export type KeyPath = readonly (string | number)[];

/** The problem as stated cannot be run. Nothing has been computed yet. */
export class InputError extends Error {
  override readonly name = 'InputError';

  constructor(
    message: string,
    /** The settings at fault; several if they contradict each other. */
    readonly paths: readonly KeyPath[] = [],
  ) {
    super(message);
  }
}

/** A computation that was started could not give a trustworthy result. */
export class RunError extends Error {
  override readonly name: string = 'RunError';
}

export class NonFiniteError extends RunError {
  override readonly name = 'NonFiniteError';

  constructor(
    readonly field: string,
    readonly position: readonly number[],
    readonly time: number,
    readonly level = 0,
  ) {
    const brief = (value: number): number => Number(value.toPrecision(6));
    const place = `(${position.map(brief).join(', ')}) on level ${level}`;
    super(`${field} is not finite at ${place}, t = ${brief(time)}`);
  }
}

/** Tests by name, which also works for errors from a plugin's own copy of this package. */
export const isInputError = (error: unknown): error is InputError =>
  error instanceof Error && error.name === 'InputError';

export const isRunError = (error: unknown): error is RunError =>
  error instanceof Error && ['RunError', 'NonFiniteError'].includes(error.name);

/**
 * Runs `work` on behalf of the settings at `path`. Faults in equations are blamed on them, and so is
 * an `InputError`; paths that it names are taken as lying below `path` if `relative`.
 */
export function blaming<Result>(path: KeyPath, work: () => Result, relative = false): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof Error && error.name === 'EquationError') {
      throw located(new InputError(error.message, [path]));
    }
    if (!isInputError(error) || LOCATED in error) throw error;
    const own = error.paths.map((keys) => (relative ? [...path, ...keys] : keys));
    throw located(new InputError(error.message, own.length > 0 ? own : [path]));
  }
}

const LOCATED = Symbol.for('lapse.error.located');

/** Marks an error whose paths start at the top of the run file. */
export const located = (error: InputError): InputError => Object.assign(error, { [LOCATED]: true });
