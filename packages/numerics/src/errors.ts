/**
 * An iteration that gave up. It is named like the `RunError` of `@lapse/core`, on which this package
 * does not depend, so that a run reports it as a failed computation.
 */
export class ConvergenceError extends Error {
  override readonly name = 'RunError';

  constructor(
    message: string,
    /** How far from a solution the last iterate was; NaN if that has no meaning. */
    readonly residual = NaN,
  ) {
    super(message);
  }
}
